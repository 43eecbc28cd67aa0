import type { Schema } from './schema.js';

export function marksPrivate({ definition, all }: Schema): boolean {
  return definition.public !== undefined || all.some((attribute) => attribute.private);
}

/** Whether the owner's view could tell a visitor too much. A link's key may name what another relation keeps back. */
export function needsPublicView(schema: Schema): boolean {
  return marksPrivate(schema) || schema.all.some(({ link }) => link && link.relation !== '.');
}
