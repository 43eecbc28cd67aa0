import { utf8Text } from '../../base/bytes.js';
import { slotsFor } from '../layout.js';
import type { WholeArray } from './narrow.js';

/** A value or a word is dense when it occurs more often than once in this many records. */
const DENSITY = 16;
/** In a smaller segment any list of records is short. */
const SMALLEST_SEGMENT = 64;

interface Postings {
  readonly postingStart: Uint32Array;
  readonly postings: WholeArray;
  readonly useStart: Uint32Array;
  readonly useValue: WholeArray;
  readonly wordStart: Uint32Array;
  readonly wordText: Uint8Array;
}

function markPostings(bits: Int32Array, postings: WholeArray, from: number, to: number): void {
  for (let at = from; at < to; at++) bits[postings[at]! >>> 5]! |= 1 << postings[at]!;
}

function uniteInto(bits: Int32Array, other: Int32Array): void {
  for (let i = 0; i < bits.length; i++) bits[i]! |= other[i]!;
}

function denseWordsOf({ postingStart, useStart, useValue }: Postings, least: number): number[] {
  const words: number[] = [];
  for (let word = 0; word < useStart.length - 1; word++) {
    let count = 0;
    for (let use = useStart[word]!; use < useStart[word + 1]! && count < least; use++) {
      count += postingStart[useValue[use]! + 1]! - postingStart[useValue[use]!]!;
    }
    if (count >= least) words.push(word);
  }
  return words;
}

/** Ready-made record sets for the commonest values and words, so that a query never walks their long lists. */
export function denseSets(size: number, lists: Postings) {
  const { postingStart, postings, useStart, useValue, wordStart, wordText } = lists;
  const least = size < SMALLEST_SEGMENT ? Number.POSITIVE_INFINITY : size / DENSITY;
  const values: number[] = [];
  for (let value = 0; value < postingStart.length - 1; value++) {
    if (postingStart[value + 1]! - postingStart[value]! >= least) values.push(value);
  }
  const words = denseWordsOf(lists, least);

  const width = slotsFor(size) / 32;
  const denseBits = new Int32Array((values.length + words.length) * width);
  const setAt = (place: number) => denseBits.subarray(place * width, (place + 1) * width);
  for (const [place, value] of values.entries()) {
    markPostings(setAt(place), postings, postingStart[value]!, postingStart[value + 1]!);
  }
  for (const [place, word] of words.entries()) {
    const bits = setAt(values.length + place);
    for (let use = useStart[word]!; use < useStart[word + 1]!; use++) {
      const from = postingStart[useValue[use]!]!;
      const to = postingStart[useValue[use]! + 1]!;
      if (to - from >= least) uniteInto(bits, setAt(values.indexOf(useValue[use]!)));
      else markPostings(bits, postings, from, to);
    }
  }
  const spellings = words.map((word) => utf8Text(wordText, wordStart[word], wordStart[word + 1]));
  return { dense: { values, words, spellings }, denseBits };
}
