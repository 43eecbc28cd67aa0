import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { type Attribute, isInside, type Schema } from '../schema/schema.js';

const MOST_LISTED = 12;

export function unknownAttribute(schema: Schema, name: string, group?: Attribute): string {
  const inReach = schema.all.filter((attribute) => !group || isInside(attribute, group));
  const spellings = inReach.flatMap(({ name, path, aliases }) => [name, path, ...aliases]);
  const names = (group?.children ?? schema.attributes).map((attribute) => attribute.name);
  const listed = `${names.slice(0, MOST_LISTED).join(', ')}${names.length > MOST_LISTED ? ', …' : '.'}`;
  const hint = didYouMean(name, spellings) || (names.length > 0 ? ` There is ${listed}` : '');
  return `Unknown attribute ${quoted(name)}${group ? ` in ${group.path}` : ''}.${hint}`;
}

/** The one attribute that an option such as `--sort` names. */
export function namedAttribute(schema: Schema, name: string): Attribute {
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
