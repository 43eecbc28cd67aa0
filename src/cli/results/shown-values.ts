import { QdbError } from '../../base/errors.js';
import type { Hit, Relation } from '../../index.js';
import { HIT_COLUMNS } from '../../records/hit-columns.js';
import { valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { LinkedColumns } from '../../relation/linked-columns.js';
import { boxText } from '../../schema/region.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { unknownAttribute } from '../../schema/unknown-attribute.js';
import { displayValue } from '../../schema/values.js';

/** What `--print` names, in its order. With `shown`, the values are for people, and a link is its target's title. */
export async function chosenColumns(
  relation: Relation,
  print: readonly string[],
  shown: boolean,
): Promise<LinkedColumns> {
  const { schema } = relation;
  // These are always printed.
  const names = print.length > 0 ? print.filter((name) => name !== '_id' && !HIT_COLUMNS.includes(name)) : undefined;
  if ((shown || names) && schema.all.some(({ link }) => link)) {
    return relation[INTERNAL].columns(names, { shown, prefix: '--print: ' });
  }
  // Most searches come this way, and load no more code.
  const chosen = names?.flatMap((name) => {
    const found = schema.find(name);
    if (found.length > 0) return found;
    throw new QdbError('usage', `--print: ${unknownAttribute(schema, name)}`);
  });
  return { schema, attributes: chosen && [...new Set(chosen)], fill: (hits) => hits };
}

/** All of a record's values for one attribute, as a person should see them. */
export function shownValues(schema: Schema, hit: Hit, leaf: Attribute): string {
  const { values } = hit;
  const held = leaf.parent ? undefined : values[leaf.name];
  if (typeof held === 'string') return displayValue(schema, leaf, held).trim();
  if (held === undefined && !leaf.parent) return '';
  let shown: string | undefined;
  for (const text of valuesAt(values, leaf)) {
    const one = displayValue(schema, leaf, text).trim();
    shown = shown === undefined ? one : `${shown}; ${one}`;
  }
  return shown ?? '';
}

export function shownDistance(distance: number): string {
  return distance.toFixed(3);
}

/** Which picture matched, as in `picture 2`, `page 3`. A record's first picture, taken whole, needs no words. */
export function shownMatch({ picture = 1, page, region, box }: Hit): string[] {
  const parts = [picture > 1 && `picture ${picture}`, page && `page ${page}`, region, box && `at ${boxText(box)}`];
  return parts.filter((part): part is string => Boolean(part));
}
