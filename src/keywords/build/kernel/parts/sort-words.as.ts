import { List } from './list.as';
import { Table } from './table.as';

const FEW: u32 = 24;
/** One for a word that has ended, and one for each byte. */
const BUCKETS: u32 = 257;

function bucketOf(words: Table, word: u32, depth: u32): u32 {
  const at = words.starts.at(word) + depth;
  return at < words.starts.at(word + 1) ? <u32>load<u8>(words.text + at) + 1 : 0;
}

/** Of two different words that begin alike for `depth` bytes. */
function isBefore(words: Table, a: u32, b: u32, depth: u32): bool {
  let at = depth;
  while (bucketOf(words, a, at) === bucketOf(words, b, at)) at++;
  return bucketOf(words, a, at) < bucketOf(words, b, at);
}

function sortFew(words: Table, order: List, from: u32, to: u32, depth: u32): void {
  for (let next = from + 1; next < to; next++) {
    const word = order.at(next);
    let at = next;
    for (; at > from && isBefore(words, word, order.at(at - 1), depth); at--) order.set(at, order.at(at - 1));
    order.set(at, word);
  }
}

/** Sorts a stretch by its byte at `depth`, and leaves in `ends` where each bucket ends. */
function sortByByte(words: Table, order: List, spare: List, ends: List, from: u32, to: u32, depth: u32): void {
  memory.fill(ends.data, 0, BUCKETS * 4);
  for (let at = from; at < to; at++) {
    spare.set(at, order.at(at));
    ends.bump(bucketOf(words, order.at(at), depth));
  }
  for (let bucket: u32 = 0, start = from; bucket < BUCKETS; bucket++) {
    const count = ends.at(bucket);
    ends.set(bucket, start);
    start += count;
  }
  for (let at = from; at < to; at++) order.set(ends.bump(bucketOf(words, spare.at(at), depth)), spare.at(at));
}

/** The words' numbers in the order of their bytes. */
export function sortWords(words: Table): List {
  const order = new List(words.count);
  for (let word: u32 = 0; word < words.count; word++) order.set(word, word);
  const spare = new List(words.count);
  const ends = new List(BUCKETS);
  // Stretches that are still to be sorted, in threes: from, to, and how many bytes their words share.
  const left = new List(3);
  left.set(1, words.count);
  while (left.length > 0) {
    const depth = left.pop();
    const to = left.pop();
    let from = left.pop();
    if (to - from <= FEW) {
      sortFew(words, order, from, to, depth);
      continue;
    }
    sortByByte(words, order, spare, ends, from, to, depth);
    for (let bucket: u32 = 0; bucket < BUCKETS; from = ends.at(bucket++)) {
      if (ends.at(bucket) - from < 2) continue;
      left.push(from);
      left.push(ends.at(bucket));
      left.push(depth + 1);
    }
  }
  spare.free();
  return order;
}
