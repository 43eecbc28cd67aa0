import { RecordSet } from '../store/record-set.js';

/** The `count` least items in order, without sorting them all when that is only a few. */
export function leastOf(items: Uint32Array, count: number, compare: (a: number, b: number) => number): Uint32Array {
  if (count * 8 >= items.length) return Uint32Array.from(Array.from(items).sort(compare)).subarray(0, count);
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
