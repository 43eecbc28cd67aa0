import { addTo } from '../../base/group-by.js';
import { firstWhere } from '../../base/number-list.js';
import type { Column } from '../../keywords/column.js';
import type { Segment } from '../../keywords/segment.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { segmentAt } from '../../keywords/stable-keys.js';
import { valueKey } from '../../records/rules.js';
import type { Attribute } from '../../schema/schema.js';
import { typedValue } from '../../schema/values.js';
import { liveHolders } from '../live-holders.js';
import { wholeValuePicker } from '../terms/word-terms.js';

// Between records and their values by the index alone, which spares reading and parsing their text.

/** More keys than this are looked for in one pass over the attribute, not one by one. */
const MOST_LOOKED_UP = 32;

/** Where a record's occurrences start, which is not before `from`. */
export function firstOccurrence(records: ArrayLike<number>, record: number, from = 0): number {
  return firstWhere(from, records.length, (at) => records[at]! >= record);
}

/** Which of a column's distinct values a record of its segment has, in the order of its text. */
export function valuesOfRecord(column: Column, record: number): number[] {
  const [records, values] = [column.records(), column.values()];
  const found: number[] = [];
  for (let at = firstOccurrence(records, record); records[at] === record; at++) found.push(values[at]!);
  return found;
}

/** One record's values of an attribute, in the order of its text. */
export function textsOf(snapshot: Snapshot, slot: number, attribute: Attribute): string[] {
  const segment = segmentAt(snapshot.segments, slot);
  const column = segment.column(attribute);
  return valuesOfRecord(column, slot - segment.firstSlot).map((value) => column.text(value));
}

/** For each text in turn, the live records that have it as a value, compared as `unique` does. The lower number first. */
export function holdersOf(snapshot: Snapshot, attribute: Attribute, texts: readonly string[]): number[][] {
  const keys = texts.map((text) => valueKey(attribute, text));
  const holders = new Map(keys.map((key) => [key, new Set<number>()]));
  for (const segment of snapshot.segments) {
    const column = segment.column(attribute);
    const byKey = () => segment.memo(`by key ${attribute.index}`, () => valuesByKey(column, attribute));
    for (const [key, slots] of holders) {
      const values =
        holders.size > MOST_LOOKED_UP
          ? (byKey().get(key) ?? []).map((value) => column.firstValue + value)
          : valuesWithKey(segment, attribute, key);
      for (const value of values) for (const slot of liveHolders(snapshot, segment, value)) slots.add(slot);
    }
  }
  return keys.map((key) => [...holders.get(key)!].sort((a, b) => snapshot.idOf(a) - snapshot.idOf(b)));
}

function valuesWithKey(segment: Segment, attribute: Attribute, key: string): number[] {
  const number = typedValue(attribute, key);
  if (typeof number === 'string') return Array.from(wholeValuePicker(attribute, key)(segment));
  // A number has many spellings, but they all have one interval.
  const column = segment.column(attribute);
  const [intervals, values] = [column.intervals(), new Set<number>()];
  for (let at = intervals.indexOf(Number(number)); at >= 0; at = intervals.indexOf(Number(number), at + 1)) {
    if (valueKey(attribute, column.text(at >> 1)) === key) values.add(column.firstValue + (at >> 1));
  }
  return [...values];
}

/** A column's distinct values, by the keys that they have as values of `comparedAs`. */
export function valuesByKey(column: Column, comparedAs: Attribute): Map<string, number[]> {
  const byKey = new Map<string, number[]>();
  for (let value = 0; value < column.valueCount; value++) addTo(byKey, valueKey(comparedAs, column.text(value)), value);
  return byKey;
}
