export type DateOrder = 'mdy' | 'dmy';
export type Era = 'bc' | 'ad' | 'hijri';
export type Unit = 'decade' | 'century' | 'millennium';

/** What one end of a range says. It can leave to its neighbour what they share, as both do in `May 7-9, 1923`. */
export interface Point {
  year?: number;
  month?: number;
  /** Only of a date in figures. Beside a month's name, the day is `short`. */
  day?: number;
  /** Hour and minute, and perhaps second. */
  time?: readonly number[];
  /** From 0, for spring. */
  season?: number;
  era?: Era;
  /** The digits of a number that stands alone: a day, the end of a year, or the count of a century. */
  short?: string;
  isOrdinal?: boolean;
  /** With `short`, the unit that it counts: `19th century`, `70s`. With `year`, the unit that begins then. */
  unit?: Unit;
}

/** `early`, `first half`, `last decade`. */
export type Part =
  { readonly stage: 'early' | 'middle' | 'late' } | { readonly place: number | 'last'; readonly of: number };

/** `before` leaves out the date that it names, and `until` takes it in. */
export type Limit = 'before' | 'until' | 'from';

export interface Term {
  /** How it hangs on the term before. A comma is the loosest: nothing but a year is shared across it. */
  readonly link: 'range' | 'or' | 'comma' | 'correction' | undefined;
  /** The link as typed, with `-` only for a hyphen that has no space beside it. */
  readonly mark: string;
  isEstimate: boolean;
  limit?: Limit;
  /** The kind of the point's first token. What comes first, a year or an era, holds for the terms after it too. */
  begins: string | undefined;
  /** The length of that token, which tells `0850` from `850`. */
  readonly digits: number;
  /** The outermost last: `early` in the `second half`. */
  parts: readonly Part[];
  /** Empty in the first term of `early to mid 1890s`. */
  point: Point;
}

/** Dates that follow one another with no other word between them. */
export interface Run {
  readonly terms: readonly Term[];
  /** They are those of a period, a reign or a dynasty. */
  readonly isOfPeriod: boolean;
}

export interface DateTree {
  readonly runs: readonly Run[];
  /** It has words that are no part of a date. */
  readonly hasWords: boolean;
  /** It has a mark of doubt, or brackets. */
  readonly isQualified: boolean;
  readonly isOnePiece: boolean;
}
