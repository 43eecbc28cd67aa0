import type { Attribute } from '../schema/schema.js';

/*
 * What the writer and the reader of a segment agree on. docs/index-format.md describes the arrays.
 */

/** Raise it with any change to these files, to the record format's reading, or to how words are split. */
export const INDEX_VERSION = 'words-8';

/** Bits of `recordFlags`. An entry with neither of the first two is a valid record. */
export const DELETED = 1;
export const LOOSE = 2;
export const FAULTY = 4;

/** Where one attribute's share of each of a segment's arrays begins. */
export interface ColumnPlace {
  readonly firstValue: number;
  readonly valueCount: number;
  readonly firstOccurrence: number;
  /** Of its values; for a group, of its instances. */
  readonly occurrenceCount: number;
  readonly firstInterval: number;
  /** How many second and later dates its values have. They follow its share of `intervals`. */
  readonly furtherCount: number;
  readonly firstOwner: number;
}

export const SIGNPOST_WORDS = 512;
export const SIGNPOST_BYTES = 12;

export interface SegmentMeta {
  readonly size: number;
  /** By attribute index. */
  readonly columns: readonly ColumnPlace[];
  /** The values and the words, each ascending, whose records are also stored as sets, in this order. */
  readonly dense: {
    readonly values: readonly number[];
    readonly words: readonly number[];
    /** Of those words, so that finding one reads nothing. */
    readonly spellings: readonly string[];
  };
  /** The first bytes, as Latin-1, of every 512th word of the dictionary. */
  readonly signposts: readonly string[];
  /** Only on a published site, where a word also leads straight to its records: the words of all records together. */
  readonly directWords?: number;
}

export type OrderedType = 'integer' | 'real' | 'date';

/** The type of an attribute whose values have an interval. */
export function orderedType({ type }: Attribute): OrderedType | undefined {
  return type === 'integer' || type === 'real' || type === 'date' ? type : undefined;
}

/** Slots start at multiples of 32, so that a segment's part of a record set is whole words. */
export function slotsFor(size: number): number {
  return Math.ceil(size / 32) * 32;
}
