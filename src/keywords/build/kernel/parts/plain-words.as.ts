// A short cut past schema/words.ts for values in which each character means the same wherever it stands.
import { Column } from './columns.as';
import { SLACK, Table } from './table.as';

/** What stands between two values in the run of tokens, so that no phrase spans them. */
export const GAP: u32 = 0xffffffff;
/** What stands between a value's two readings, for the same reason. */
export const BREAK: u32 = GAP - 1;
/** As in kernel.ts. */
const CHARACTERS: u32 = 0x2030;
/** A longer value might have a word that has to be cut. */
const LONGEST_VALUE: u32 = 4095;

export const words = new Table();
const folded = heap.alloc(LONGEST_VALUE * 2 + SLACK);

/** Room for what each character means: up to three bytes that it folds to, then their count. A zero byte ends a word. */
export function newMeanings(): usize {
  const meanings = heap.alloc(CHARACTERS * 4);
  memory.fill(meanings, 0, CHARACTERS * 4);
  return meanings;
}

function mayBeLetter(byte: u32): bool {
  return byte >= 0x80 || (byte | 0x20) - 0x61 < 26;
}

/** Whether an apostrophe, from `at` to `next`, may join two words, by a rule that lets through more than the real one. */
function mayJoin(start: usize, at: usize, next: usize, end: usize): bool {
  if (at === start || next === end || !mayBeLetter(load<u8>(at - 1)) || !mayBeLetter(load<u8>(next))) return false;
  return load<u8>(next) !== 0x73 || (next + 1 < end && mayBeLetter(load<u8>(next + 1)));
}

function isFollower(at: usize, end: usize): bool {
  return at < end && (load<u8>(at) & 0xc0) === 0x80;
}

/** Folds a value into `folded`, and gives its end there, or 0 if it is not plain. */
function fold(start: usize, end: usize, meanings: usize): usize {
  let filled = folded;
  for (let at = start; at < end; ) {
    let code = <u32>load<u8>(at);
    let next = at + 1;
    if (code >= 0x80) {
      const isLong = code >= 0xe0;
      if (code < 0xc2 || code > 0xe2 || !isFollower(next, end) || (isLong && !isFollower(next + 1, end))) return 0;
      code = ((code & 0x1f) << 6) | (load<u8>(next++) & 0x3f);
      if (isLong) code = (code << 6) | (load<u8>(next++) & 0x3f);
      if (code >= CHARACTERS || (isLong && code < 0x800)) return 0;
    }
    const meaning = load<u32>(meanings + code * 4);
    if (meaning === 0) return 0;
    if ((code === 0x27 || code - 0x2018 < 2) && mayJoin(start, at, next, end)) return 0;
    store<u32>(filled, meaning);
    filled += meaning >> 24;
    at = next;
  }
  return filled;
}

export function addWord(column: Column, start: usize, length: u32): void {
  column.tokens.push(words.intern(start, length));
}

export function addBreak(column: Column): void {
  column.tokens.push(BREAK);
}

export function endValue(column: Column): void {
  column.tokens.push(GAP);
  column.split++;
}

/** Splits a column's next distinct values, up to value `until` or one that is not plain. Gives where it stopped. */
export function splitPlainValues(column: Column, meanings: usize, until: u32): u32 {
  const distinct = column.distinct;
  while (column.split < until) {
    const start = distinct.text + distinct.starts.at(column.split);
    const end = distinct.text + distinct.starts.at(column.split + 1);
    const filled: usize = end - start > LONGEST_VALUE ? 0 : fold(start, end, meanings);
    if (filled === 0) break;
    store<u8>(filled, 0);
    for (let at = folded, word = folded; at <= filled; at++) {
      if (load<u8>(at) !== 0) continue;
      if (at > word) addWord(column, word, <u32>(at - word));
      word = at + 1;
    }
    endValue(column);
  }
  return column.split;
}
