// Turns what was gathered round: words lead to their uses, and values to their records. docs/index-format.md has the arrays.
import { Column } from './columns.as';
import { List } from './list.as';
import { BREAK, GAP, words } from './plain-words.as';

export function countUses(column: Column, counts: List): void {
  const tokens = column.tokens;
  for (let at: u32 = 0; at < tokens.length; at++) if (tokens.at(at) < BREAK) counts.bump(tokens.at(at));
}

/** Lays the words out in their order. Each one's count of uses becomes the place of its first. */
export function placeWords(order: List, counts: List, wordStart: List, wordText: List, useStart: List): void {
  for (let rank: u32 = 0; rank < words.count; rank++) {
    const word = order.at(rank);
    const start = words.starts.at(word);
    const length = words.starts.at(word + 1) - start;
    const target = wordText.data + wordStart.at(rank);
    for (let at: usize = 0; at < length; at += 8) store<u64>(target + at, load<u64>(words.text + start + at));
    wordStart.set(rank + 1, wordStart.at(rank) + length);
    useStart.set(rank + 1, useStart.at(rank) + counts.at(word));
    counts.set(word, useStart.at(rank));
  }
}

/** Fills in the uses of a column's words, and frees its tokens. */
export function placeUses(
  column: Column,
  firstValue: u32,
  next: List,
  useToken: List,
  useValue: List,
  valueToken: List,
): void {
  const tokens = column.tokens;
  const first = valueToken.at(firstValue);
  for (let at: u32 = 0, value = firstValue; at < tokens.length; at++) {
    const token = tokens.at(at);
    if (token === GAP) valueToken.set(++value, first + at + 1);
    else if (token !== BREAK) {
      const use = next.bump(token);
      useToken.set(use, first + at);
      useValue.set(use, value);
    }
  }
  tokens.free();
}

/** Places the records of each of a column's values, by a counting sort, and where the text of each ends. */
export function placeValues(
  column: Column,
  firstValue: u32,
  postingStart: List,
  postings: List,
  valueStart: List,
): void {
  const values = column.values;
  const next = new List(column.distinct.count);
  for (let at: u32 = 0; at < values.length; at++) next.bump(values.at(at));
  for (let value: u32 = 0; value < next.length; value++) {
    const start = postingStart.at(firstValue + value);
    postingStart.set(firstValue + value + 1, start + next.at(value));
    next.set(value, start);
    valueStart.set(firstValue + value + 1, valueStart.at(firstValue) + column.distinct.starts.at(value + 1));
  }
  for (let at: u32 = 0; at < values.length; at++) postings.set(next.bump(values.at(at)), column.records.at(at));
  next.free();
}

/** Credits each record with the words of its values in a column. */
export function countWords(column: Column, firstValue: u32, valueToken: List, recordWords: List): void {
  for (let at: u32 = 0; at < column.values.length; at++) {
    const value = firstValue + column.values.at(at);
    const record = column.records.at(at);
    recordWords.set(record, recordWords.at(record) + valueToken.at(value + 1) - valueToken.at(value) - 1);
  }
}

/** The values that have at least `least` records. */
export function findDenseValues(postingStart: List, least: u32): List {
  const dense = new List();
  for (let value: u32 = 0; value + 1 < postingStart.length; value++) {
    if (postingStart.at(value + 1) - postingStart.at(value) >= least) dense.push(value);
  }
  return dense;
}

export function findDenseWords(postingStart: List, useStart: List, useValue: List, least: u32): List {
  const dense = new List();
  for (let word: u32 = 0; word < words.count; word++) {
    let count: u32 = 0;
    for (let use = useStart.at(word); use < useStart.at(word + 1) && count < least; use++) {
      count += postingStart.at(useValue.at(use) + 1) - postingStart.at(useValue.at(use));
    }
    if (count >= least) dense.push(word);
  }
  return dense;
}

/** Adds a value's records to the set that begins at word `first` of `bits`. */
export function markValue(bits: List, first: u32, value: u32, postingStart: List, postings: List): void {
  for (let at = postingStart.at(value), end = postingStart.at(value + 1); at < end; at++) {
    const place = first + (postings.at(at) >> 5);
    bits.set(place, bits.at(place) | (1 << postings.at(at)));
  }
}

export function markWord(
  bits: List,
  first: u32,
  word: u32,
  useStart: List,
  useValue: List,
  postingStart: List,
  postings: List,
): void {
  for (let use = useStart.at(word); use < useStart.at(word + 1); use++) {
    // A value that has the word many times must not have its records marked for each.
    const isRepeat = use > useStart.at(word) && useValue.at(use) === useValue.at(use - 1);
    if (!isRepeat) markValue(bits, first, useValue.at(use), postingStart, postings);
  }
}
