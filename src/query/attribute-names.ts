import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { unknownAttribute } from '../schema/unknown-attribute.js';

/** The one attribute that an option such as `--sort` names. */
function namedAttribute(schema: Schema, name: string): Attribute {
  const [found, ...others] = schema.find(name.trim());
  if (!found) throw new QdbError('usage', unknownAttribute(schema, name));
  if (others.length === 0) return found;
  const paths = [found, ...others].map(({ path }) => path).join(' or ');
  throw new QdbError('usage', `${quoted(name)} could be ${paths}. Give the full name.`);
}

/** As `namedAttribute`, where a group will not do. */
export function namedLeaf(schema: Schema, name: string): Attribute {
  const attribute = namedAttribute(schema, name);
  if (attribute.type !== 'group') return attribute;
  const paths = attribute.children.map(({ path }) => path).join(', ');
  throw new QdbError('usage', `${attribute.path} is a group. Name an attribute in it: ${paths}.`);
}
