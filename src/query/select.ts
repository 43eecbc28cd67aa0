import { RecordSet } from '../store/record-set.js';

type Compare = (a: number, b: number) => number;

/** Moves items about until each of `from .. cut` is less than each of `cut .. to`. No two may compare equal. */
function partitionAt(items: Uint32Array, from: number, to: number, cut: number, compare: Compare): void {
  while (cut > from && cut < to) {
    const pivot = items[from + Math.floor(Math.random() * (to - from))]!;
    let [low, high] = [from, to - 1];
    while (low <= high) {
      while (compare(items[low]!, pivot) < 0) low++;
      while (compare(items[high]!, pivot) > 0) high--;
      if (low > high) break;
      const item = items[low]!;
      items[low++] = items[high]!;
      items[high--] = item;
    }
    if (cut <= high) to = high + 1;
    else from = low;
  }
}

/** The `count` least items in order, less the first `offset` of them, without sorting any others. */
export function leastOf(items: Uint32Array, count: number, compare: Compare, offset = 0): Uint32Array {
  if (count * 64 < items.length) return fewLeast(items, count, compare).subarray(offset);
  const parted = items.slice();
  const end = Math.min(count, items.length);
  partitionAt(parted, 0, items.length, end, compare);
  partitionAt(parted, 0, end, offset, compare);
  // An ordinary array's sort is quick on what is nearly in order already.
  return Uint32Array.from(Array.from(parted.subarray(offset, end)).sort(compare));
}

function fewLeast(items: Uint32Array, count: number, compare: Compare): Uint32Array {
  if (count === 0) return new Uint32Array(0);
  const kept: number[] = [];
  let worst: number | undefined;
  for (let i = 0; i < items.length; i++) {
    if (worst !== undefined && compare(items[i]!, worst) > 0) continue;
    if (kept.push(items[i]!) < count * 2 + 32) continue;
    kept.sort(compare).length = count;
    worst = kept[count - 1];
  }
  return Uint32Array.from(kept.sort(compare).slice(0, count));
}

/** The members of a set that are not beyond a distance. */
export function noFartherThan(farthest: number, { bits }: RecordSet, distances: Float32Array): RecordSet {
  const near = bits.slice();
  for (let word = 0; word < bits.length; word++) {
    if (bits[word] === 0) continue;
    const end = Math.min(word * 32 + 32, distances.length);
    for (let slot = word * 32; slot < end; slot++) if (distances[slot]! > farthest) near[word]! &= ~(1 << slot);
  }
  return new RecordSet(near);
}

/** Some members of a set, among which are the `count` nearest and all that tie with them. One quick pass. */
export function contenders(set: RecordSet, distances: Float32Array, count: number): Uint32Array {
  if (count * 8 >= distances.length) return set.slots();
  const { bits } = set;
  let kept: number[] = [];
  let room = count * 2 + 32;
  let bound = Number.POSITIVE_INFINITY;
  for (let word = 0; word < bits.length && count > 0; word++) {
    const members = bits[word]!;
    if (members === 0) continue;
    const end = Math.min(word * 32 + 32, distances.length);
    for (let slot = word * 32; slot < end; slot++) {
      if (distances[slot]! <= bound && (members & (1 << slot)) !== 0) kept.push(slot);
    }
    if (kept.length < room) continue;
    const least = Float32Array.from(kept, (slot) => distances[slot]!).sort()[count - 1]!;
    kept = kept.filter((slot) => distances[slot]! <= least);
    [bound, room] = [least, kept.length * 2 + 32];
  }
  return Uint32Array.from(kept);
}

export function compareKeys<Key>(a: Key, b: Key): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
