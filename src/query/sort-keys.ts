import type { Column } from '../keywords/column.js';
import { orderedType } from '../keywords/layout.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { sortPlace } from '../schema/dates/parsed-date.js';
import type { Attribute } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { filingKey, isQuoteOrDashAt } from '../schema/words.js';

/** A number, a date's two ends, or else text in its natural form. */
export type SortKey = number | bigint | readonly [number, number] | string;

export function sortKey(column: Column, intervals: Float64Array | undefined, value: number): SortKey {
  const low = intervals?.[value * 2] ?? Number.NaN;
  if (Number.isNaN(low)) return filingKey(column.text(value));
  if (column.attribute.type === 'date') return sortPlace(low, intervals![value * 2 + 1]!);
  const exact = Math.abs(low) > Number.MAX_SAFE_INTEGER ? typedValue(column.attribute, column.text(value)) : low;
  return typeof exact === 'bigint' ? exact : low;
}

/** Three bytes are what a 32-bit float holds exactly. */
const LETTERS = 3;
const FARTHEST = 1e37;
const MISTYPED = 2 * FARTHEST;

function placeOfText(key: string): number {
  let place = 0;
  for (let at = 0, isPast = false; at < LETTERS; at++) {
    const unit: number = isPast ? 0 : Math.min(0xff, key.charCodeAt(at) || 0);
    isPast ||= unit === 0xff;
    place = place * 256 + unit;
  }
  return place;
}

const isLetter = (byte: number) => (byte | 0x20) >= 0x61 && (byte | 0x20) <= 0x7a;

/** As `placeOfText` of the value's key, for the many values that start with plain letters; else undefined. */
function placeOfBytes(bytes: Uint8Array, start: number, end: number): number | undefined {
  if (isQuoteOrDashAt(bytes, start)) start += 3;
  while (start < end && bytes[start]! < 0x80 && bytes[start]! > 0x39 && !isLetter(bytes[start]!)) start++;
  if (end - start < LETTERS + 1) return undefined;
  const first = bytes[start]!;
  const second = bytes[start + 1]!;
  const third = bytes[start + 2]!;
  const isPlain =
    isLetter(first) &&
    (isLetter(third)
      ? isLetter(second) || second === 0x20
      : isLetter(second) && third === 0x20 && isLetter(bytes[start + 3]!));
  return isPlain ? ((first | 0x20) << 16) | ((second | 0x20) << 8) | (third | 0x20) : undefined;
}

/** Gives a number for each of a column's values. Where two such numbers differ, the values sort as they do. */
function placerOf(column: Column, direction: number): (value: number) => number {
  if (orderedType(column.attribute) === undefined) {
    const { starts, bytes } = column.texts();
    return (value) =>
      direction *
      (placeOfBytes(bytes, starts[value]! - starts[0]!, starts[value + 1]! - starts[0]!) ??
        placeOfText(filingKey(column.text(value))));
  }
  const intervals = column.intervals();
  return (value) => {
    if (Number.isNaN(intervals[value * 2])) return MISTYPED;
    const key = sortKey(column, intervals, value);
    return direction * Math.max(-FARTHEST, Math.min(FARTHEST, Number(typeof key === 'object' ? key[0] : key)));
  };
}

/** By slot, roughly where each of these records sorts by its first value. It costs a small part of the true keys. */
export function roughPlaces(snapshot: Snapshot, set: RecordSet, attribute: Attribute, direction: number): Float32Array {
  const places = new Float32Array(snapshot.slotCount).fill(Number.POSITIVE_INFINITY);
  for (const segment of snapshot.segments) {
    const own = set.view(segment.firstSlot, segment.size);
    if (own.isEmpty()) continue;
    const column = segment.column(attribute);
    const [records, values, placeOf] = [column.records(), column.values(), placerOf(column, direction)];
    const known = segment.memo(`places ${attribute.index} ${direction}`, () =>
      new Float32Array(column.valueCount).fill(Number.NaN),
    );
    for (let occurrence = 0; occurrence < records.length; occurrence++) {
      const record = records[occurrence]!;
      if ((occurrence > 0 && record === records[occurrence - 1]) || !own.has(record)) continue;
      const value = values[occurrence]!;
      if (Number.isNaN(known[value])) known[value] = placeOf(value);
      places[segment.firstSlot + record] = known[value]!;
    }
  }
  return places;
}
