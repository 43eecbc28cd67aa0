import { type DateFields, endOf, startOf, startOfYear } from '../calendar.js';

/** Ends included. A number has `low === high`; a date is in seconds from 1970, and an open end is infinite. */
export interface Interval {
  readonly low: number;
  readonly high: number;
}

/** `low` and `high` are the first and the last second of all that the value names. */
export interface ParsedDate extends Interval {
  /** Absent for what a date format cannot spell: a range, a decade, an estimate. */
  readonly fields?: DateFields;
  /** Of a value with several dates: each of them, in order. They do not overlap. */
  readonly several?: readonly Interval[];
  /** The date stands among words that are no part of it: `published 1843`. */
  readonly hasWords?: true;
}

export function covering(fields: DateFields): ParsedDate {
  if (fields.length === 1) return { low: startOfYear(fields[0]!), high: startOfYear(fields[0]! + 1) - 1, fields };
  return { low: startOf(fields), high: endOf(fields), fields };
}

export function years(first: number, last = first): Interval {
  return { low: startOfYear(first), high: startOfYear(last + 1) - 1 };
}

/** The intervals by which a date or a number is found. */
export function eachInterval(value: Interval & Pick<ParsedDate, 'several'>): readonly Interval[] {
  return value.several ?? [value];
}

/** Where a date sorts, by its first interval. One with an open start sorts at its end, which is all that is known. */
export function sortPlace(low: number, high: number): readonly [number, number] {
  return low === Number.NEGATIVE_INFINITY ? [high, high] : [low, Math.min(high, Number.MAX_VALUE)];
}

/** The second at which a date sorts. */
export function placeOf(date: ParsedDate): number {
  const { low, high } = eachInterval(date)[0]!;
  return sortPlace(low, high)[0];
}
