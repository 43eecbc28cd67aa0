/**
 * Multiplies each block of numbers by the orthonormal Hadamard matrix, in place. That spreads a large number over its
 * block, and keeps all lengths and angles. Doing it again gives the numbers back. `block` is a power of two.
 */
export function spread(values: Float32Array, block: number): Float32Array {
  for (let half = 1; half < block; half *= 2) {
    for (let start = 0; start < values.length; start += 2 * half) {
      for (let at = start; at < start + half; at++) {
        const one = values[at]!;
        const other = values[at + half]!;
        values[at] = (one + other) * Math.SQRT1_2;
        values[at + half] = (one - other) * Math.SQRT1_2;
      }
    }
  }
  return values;
}
