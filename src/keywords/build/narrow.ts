export type WholeArray = Uint8Array | Uint16Array | Uint32Array;

/** The smallest array for whole numbers below `bound`, which is how the postings are compressed. */
export function narrowArray(length: number, bound: number): WholeArray {
  return new (bound <= 2 ** 8 ? Uint8Array : bound <= 2 ** 16 ? Uint16Array : Uint32Array)(length);
}

/** The same numbers in the smallest array that holds them. */
export function narrowed(values: Uint32Array): WholeArray {
  let bits = 0;
  for (let i = 0; i < values.length; i++) {
    bits |= values[i]!;
    if (bits >>> 16 !== 0) return values;
  }
  const narrow = narrowArray(values.length, bits + 1);
  narrow.set(values);
  return narrow;
}
