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

export function compareKeys<Key>(a: Key, b: Key): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
