/** A 64-bit hash that names a picture's content, or a path. Never 0. */
export type Key = bigint;

export const NO_KEY = 0n;

/** Numbers that may lie on disk. */
interface Numbers {
  readonly length: number;
  at(index: number): number | undefined;
}

/** Keys as table files store them: two 32-bit halves each. */
export function halvesOf(keys: BigUint64Array): Uint32Array {
  return new Uint32Array(keys.buffer, keys.byteOffset, keys.length * 2);
}

export function keysOf(halves: Uint32Array): BigUint64Array {
  return new BigUint64Array(halves.buffer, halves.byteOffset, halves.length / 2);
}

export function keyText(key: Key): string {
  return key.toString(16).padStart(16, '0');
}

/** An open-addressed hash table of row numbers plus one, at most half full, so a look-up reads a page or two. */
export function bucketsOf(keys: BigUint64Array): Uint32Array {
  const halves = halvesOf(keys);
  const buckets = new Uint32Array(2 ** Math.ceil(Math.log2(2 * keys.length + 1)));
  const mask = buckets.length - 1;
  for (let row = 0; row < keys.length; row++) {
    let at = halves[2 * row]! & mask;
    while (buckets[at] !== 0) at = (at + 1) & mask;
    buckets[at] = row + 1;
  }
  return buckets;
}

const sought = new BigUint64Array(1);
const soughtHalves = halvesOf(sought);

/** The row of a key, or -1. */
export function findRow(key: Key, halves: Numbers, buckets: Numbers): number {
  sought[0] = key;
  const low = soughtHalves[0]!;
  const mask = buckets.length - 1;
  for (let at = low & mask; ; at = (at + 1) & mask) {
    const row = buckets.at(at)! - 1;
    if (row < 0 || (halves.at(2 * row) === low && halves.at(2 * row + 1) === soughtHalves[1])) return row;
  }
}
