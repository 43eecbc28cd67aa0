import { QdbError } from '../../base/errors.js';
import { imageAttributes } from '../../pictures/record-pictures.js';
import type { Attribute, Schema } from '../../schema/schema.js';

export function requireImages(schema: Schema, what: string): Attribute[] {
  const attributes = imageAttributes(schema);
  if (attributes.length > 0) return attributes;
  throw new QdbError('usage', `${what} needs pictures. Give an attribute "type image" in the Schema.`);
}

export function requireWhole(name: string, number: number, most = Number.MAX_SAFE_INTEGER): void {
  if (Number.isInteger(number) && number >= 0 && number <= most) return;
  const range = most === Number.MAX_SAFE_INTEGER ? 'from 0 up' : `from 0 to ${most}`;
  throw new QdbError('usage', `The ${name} must be a whole number ${range}, but is ${number}.`);
}
