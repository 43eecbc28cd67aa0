/** A growing list of 32-bit whole numbers. */
export class NumberList {
  /** Replaced as it grows; only the first `length` are in use. */
  values = new Uint32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.values.length) this.#reserve(1);
    this.values[this.length++] = value;
  }

  append(values: ArrayLike<number>): void {
    this.#reserve(values.length);
    this.values.set(values, this.length);
    this.length += values.length;
  }

  /** A view, not a copy. */
  toArray(): Uint32Array {
    return this.values.subarray(0, this.length);
  }

  #reserve(more: number): void {
    if (this.length + more <= this.values.length) return;
    const larger = new Uint32Array((this.length + more) * 2);
    larger.set(this.values);
    this.values = larger;
  }
}

/** The first whole number in `low .. high` for which `isPast` holds, or `high`. It must hold from there on. */
export function firstWhere(low: number, high: number, isPast: (index: number) => boolean): number {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The indexes `0 .. count` in the order of their 32-bit keys, equal keys by index. */
export function orderByKey(count: number, keyOf: (index: number) => number): Uint32Array {
  // Sorted as 64-bit numbers, the pairs need no comparing function.
  const pairs = new Uint32Array(count * 2);
  for (let index = 0; index < count; index++) {
    pairs[index * 2] = index;
    pairs[index * 2 + 1] = keyOf(index);
  }
  new BigUint64Array(pairs.buffer).sort();
  const order = new Uint32Array(count);
  for (let index = 0; index < count; index++) order[index] = pairs[index * 2]!;
  return order;
}
