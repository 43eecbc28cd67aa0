import type { Attribute } from '../../schema/schema.js';
import { type TextValues, valuesAt } from '../values.js';

/** What some records hold in one attribute, from which to guess how to show it. */
export interface Usage {
  /** Each record's values. */
  readonly lists: readonly (readonly string[])[];
  /** How often each value occurs. */
  readonly counts: ReadonlyMap<string, number>;
  /** The share of records that have it. */
  readonly filled: number;
  readonly values: number;
  readonly distinct: number;
  /** The share of values that are the most frequent one. */
  readonly commonest: number;
  readonly meanLength: number;
}

export function usageOf(attribute: Attribute, records: readonly TextValues[]): Usage {
  const lists = records.map((values) => valuesAt(values, attribute));
  const texts = lists.flat();
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return {
    lists,
    counts,
    filled: records.length === 0 ? 1 : lists.filter((list) => list.length > 0).length / records.length,
    values: texts.length,
    distinct: counts.size,
    commonest: [...counts.values()].reduce((most, count) => Math.max(most, count), 0) / (texts.length || 1),
    meanLength: texts.reduce((sum, { length }) => sum + length, 0) / (texts.length || 1),
  };
}
