import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { type Attribute, isInside, type Schema } from './schema.js';

const MOST_LISTED = 12;

export function unknownAttribute(schema: Schema, name: string, group?: Attribute): string {
  const inReach = schema.all.filter((attribute) => !group || isInside(attribute, group));
  const spellings = inReach.flatMap(({ name, path, aliases }) => [name, path, ...aliases]);
  const names = (group?.children ?? schema.attributes).map((attribute) => attribute.name);
  const listed = `${names.slice(0, MOST_LISTED).join(', ')}${names.length > MOST_LISTED ? ', …' : '.'}`;
  // Tables show verbose names, so those are what a reader of one types.
  const labelled = inReach.find(({ verboseName }) => verboseName?.toLowerCase() === name.toLowerCase());
  const link = inReach.find((one) => one.link && name.toLowerCase().startsWith(`${one.path.toLowerCase()}.`));
  const hint =
    (link && ` ${link.path} is a link, and this works only on the relation's own attributes.`) ||
    (labelled && ` That is the label of ${labelled.path}: use this name.`) ||
    didYouMean(name, spellings) ||
    (names.length > 0 ? ` There is ${listed}` : '');
  return `Unknown attribute ${quoted(name)}${group ? ` in ${group.path}` : ''}.${hint}`;
}

/** The attribute of that name, if there is one. A name that several have is refused. */
export function soleAttribute(schema: Schema, name: string, group?: Attribute): Attribute | undefined {
  const found = schema.find(name, group);
  if (found.length < 2) return found[0];
  const paths = found.map(({ path }) => path).join(' or ');
  throw new QdbError('usage', `${quoted(name)} could be ${paths}. Give the full name.`);
}

/** As `soleAttribute`, and an unknown name is refused too. */
export function requiredAttribute(schema: Schema, name: string): Attribute {
  const attribute = soleAttribute(schema, name);
  if (!attribute) throw new QdbError('usage', unknownAttribute(schema, name));
  return attribute;
}
