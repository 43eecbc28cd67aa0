import { groupBy } from '../../base/group-by.js';
import { quoted } from '../../base/text.js';
import { nameKey } from '../../schema/schema.js';
import type { ImportContext } from '../incoming.js';
import { looseKey, meaningOf, nameFrom } from '../inference/names.js';
import { depthOf } from './cells.js';
import { headingOf } from './layout.js';

/** Whether a flag names one of the later columns, as `--drop Note2` does. */
function isNamedApart(heading: string, count: number, { options }: ImportContext): boolean {
  const named = [options.rename, options.type, options.split].flatMap((flag) => Object.keys(flag ?? {}));
  const keys = [...named, ...(options.drop ?? [])].map(looseKey);
  const name = nameFrom({ heading, position: 0 });
  return Array.from({ length: count - 1 }, (_, at) => looseKey(`${name}${at + 2}`)).some((key) => keys.includes(key));
}

function areRepeats(heading: string, places: readonly number[], context: ImportContext): boolean {
  const { options, schema } = context;
  if (options.repeatedHeadings) return options.repeatedHeadings === 'join';
  if (isNamedApart(heading, places.length, context)) return false;
  if (schema) {
    const renamed = Object.entries(options.rename ?? {}).find(([old]) => looseKey(old) === looseKey(heading))?.[1];
    const takers = schema.all.filter((attribute) =>
      [headingOf(schema, attribute), attribute.path, ...attribute.aliases].some(
        (name) => looseKey(name) === looseKey(renamed ?? heading),
      ),
    );
    return takers.length === 1 && depthOf(takers[0]!) > 0;
  }
  // In `Height,Unit,Weight,Unit` each belongs to its neighbour, which a list would not remember.
  const areAdjacent = places.at(-1)! - places[0]! === places.length - 1;
  return areAdjacent || meaningOf({ heading, position: 0 }) === 'list';
}

/** The keys of those headings that stand over several columns which hold the repeats of one attribute. */
export function joinedKeys(
  headings: readonly string[],
  context: ImportContext,
  note: (text: string) => void,
): Set<string> {
  const places = groupBy(headings.keys(), (at) => nameKey(headings[at]!) || undefined);
  const joined = new Set<string>();
  for (const [key, own] of places) {
    if (own.length < 2) continue;
    const heading = headings[own[0]!]!;
    if (areRepeats(heading, own, context)) joined.add(key);
    if (context.schema || context.options.repeatedHeadings) continue;
    const outcome = joined.has(key)
      ? 'hold the repeats of one attribute. For an attribute each, use --repeated-headings apart.'
      : 'get an attribute each. For the repeats of one, use --repeated-headings join.';
    note(`The ${own.length} columns headed ${quoted(heading)} ${outcome}`);
  }
  return joined;
}
