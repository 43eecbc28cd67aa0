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
  const hint =
    (labelled && ` That is the label of ${labelled.path}: use this name.`) ||
    didYouMean(name, spellings) ||
    (names.length > 0 ? ` There is ${listed}` : '');
  return `Unknown attribute ${quoted(name)}${group ? ` in ${group.path}` : ''}.${hint}`;
}
