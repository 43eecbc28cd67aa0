import type { RecordSet } from '../reading/record-set.js';

/** By slot. A plain array is sparse: it has those of a few contenders. */
export type Distances = Float32Array | number[];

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

/** Some members of a set, among which are the `count` nearest and all that tie with them. One quick pass. */
export function contenders(set: RecordSet, distances: Distances, count: number): Uint32Array {
  if (Array.isArray(distances) || count * 8 >= distances.length) return set.slots();
  let kept: number[] = [];
  let room = count * 2 + 32;
  let bound = Number.POSITIVE_INFINITY;
  // Each stretch is as long as all before it, so it has about as many under their bound as they have.
  for (let from = 0, to = 256; from < distances.length && count > 0; from = to, to *= 2) {
    const near = set
      .view(from, to - from)
      .copy()
      .keepAtMost(bound, distances.subarray(from, to));
    for (const slot of near.slots()) kept.push(from + slot);
    if (kept.length < room) continue;
    const least = Float32Array.from(kept, (slot) => distances[slot]!).sort()[count - 1]!;
    kept = kept.filter((slot) => distances[slot]! <= least);
    [bound, room] = [least, kept.length * 2 + 32];
  }
  return Uint32Array.from(kept);
}
