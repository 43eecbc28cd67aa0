import { QdbError } from '../../base/errors.js';
import { imageAttributes } from '../../pictures/record-pictures.js';
import type { Attribute, Schema } from '../../schema/schema.js';

export function requireImages(schema: Schema, what: string): Attribute[] {
  const attributes = imageAttributes(schema);
  if (attributes.length > 0) return attributes;
  throw new QdbError('usage', `${what} needs pictures. Give an attribute "type image" in the Schema.`);
}
