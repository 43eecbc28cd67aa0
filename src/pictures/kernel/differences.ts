/**
 * For each of `rows` vectors of `bytes` bytes whose flag in `wanted` is set, stores in `sums` a 32-bit float:
 * the sum of its differences from `probe`, each times its byte of `weights`.
 * All but `rows` and `bytes` are addresses in one memory; `weights` is 0 where all count once.
 */
export type SumDifferences = (
  vectors: number,
  rows: number,
  bytes: number,
  wanted: number,
  probe: number,
  weights: number,
  sums: number,
) => void;

/** The kernel's plain twin, for a processor without SIMD. A test holds the two equal. */
export function plainSumDifferences(memory: { readonly buffer: ArrayBuffer }): SumDifferences {
  return (vectors, rows, bytes, wanted, probe, weights, sums) => {
    const heap = new Uint8Array(memory.buffer);
    const results = new Float32Array(memory.buffer, sums, rows);
    for (let row = 0; row < rows; row++) {
      if (heap[wanted + row] === 0) continue;
      let sum = 0;
      for (let at = 0, vector = vectors + row * bytes; at < bytes; at++) {
        sum += Math.abs(heap[vector + at]! - heap[probe + at]!) * (weights === 0 ? 1 : heap[weights + at]!);
      }
      results[row] = sum;
    }
  };
}
