import { QdbError } from '../base/errors.js';
import { type Attribute, leavesOf, type Schema } from '../schema/schema.js';
import { requiredAttribute } from '../schema/unknown-attribute.js';

/** The one attribute that an option such as `--sort` names. A group will not do. */
export function namedLeaf(schema: Schema, name: string): Attribute {
  const attribute = requiredAttribute(schema, name.trim());
  if (attribute.type !== 'group') return attribute;
  const paths = attribute.children.map(({ path }) => path).join(', ');
  throw new QdbError('usage', `${attribute.path} is a group. Name an attribute in it: ${paths}.`);
}

/** A group stands for all that is in it. */
export function namedLeaves(schema: Schema, names: readonly string[]): Set<Attribute> {
  return new Set(names.flatMap((name) => leavesOf(requiredAttribute(schema, name.trim()))));
}
