type WholeArray = Uint8Array | Uint16Array | Uint32Array;

/** The smallest array for whole numbers below `bound`, which is how the postings are compressed. */
export function narrowArray(length: number, bound: number): WholeArray {
  return new (bound <= 2 ** 8 ? Uint8Array : bound <= 2 ** 16 ? Uint16Array : Uint32Array)(length);
}

function boundOf(values: Uint32Array): number {
  let bits = 0;
  for (let i = 0; i < values.length && bits >>> 16 === 0; i++) bits |= values[i]!;
  return (bits >>> 0) + 1;
}

/** A copy of the numbers in the smallest array that holds them. */
export function narrowed(values: Uint32Array, bound = boundOf(values)): WholeArray {
  const narrow = narrowArray(values.length, bound);
  narrow.set(values);
  return narrow;
}
