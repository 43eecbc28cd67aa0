/** In place of the address of weights: each difference is its own weight. */
export const SQUARED = 1;

/**
 * What the kernel does. A vector has `bytes` bytes, and its sum is that of its differences from `probe`, each times
 * its byte of `weights`. All but the counts and `factor` are addresses in one memory; `weights` is 0 where all count once.
 */
export interface Differences {
  /** For each of `rows` vectors whose flag in `wanted` is set, stores its sum in `sums`, as a 32-bit float. */
  sumRows(
    vectors: number,
    rows: number,
    bytes: number,
    wanted: number,
    probe: number,
    weights: number,
    sums: number,
  ): void;
  /**
   * For each of `count` links, adds a vector's sum times `factor` to the float in `sums`. The link's upper 16 bits
   * pick a chunk's address from `chunks`, and its lower 16 the row there.
   */
  addLinked(
    chunks: number,
    count: number,
    bytes: number,
    links: number,
    probe: number,
    weights: number,
    sums: number,
    factor: number,
  ): void;
}

/** The compiled kernel, and a memory that threads can share. */
export interface SimdCode {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

export function simdDifferences({ module, memory }: SimdCode): Differences {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as unknown as Differences;
}

/** The kernel's plain twin, for a processor without SIMD. A test holds the two equal. */
export function plainDifferences(memory: { readonly buffer: ArrayBufferLike }): Differences {
  const summer = (bytes: number, probe: number, weights: number) => {
    const heap = new Uint8Array(memory.buffer);
    return (vector: number) => {
      let sum = 0;
      for (let at = 0; at < bytes; at++) {
        const gap = Math.abs(heap[vector + at]! - heap[probe + at]!);
        sum += gap * (weights === 0 ? 1 : weights === SQUARED ? gap : heap[weights + at]!);
      }
      return Math.fround(sum);
    };
  };
  return {
    sumRows(vectors, rows, bytes, wanted, probe, weights, sums) {
      const sumOf = summer(bytes, probe, weights);
      const results = new Float32Array(memory.buffer, sums, rows);
      new Uint8Array(memory.buffer, wanted, rows).forEach((flag, row) => {
        if (flag !== 0) results[row] = sumOf(vectors + row * bytes);
      });
    },
    addLinked(chunks, count, bytes, links, probe, weights, sums, factor) {
      const sumOf = summer(bytes, probe, weights);
      const results = new Float32Array(memory.buffer, sums, count);
      const addresses = new Uint32Array(memory.buffer, chunks);
      new Uint32Array(memory.buffer, links, count).forEach((link, at) => {
        results[at]! += factor * sumOf(addresses[link >>> 16]! + (link & 0xffff) * bytes);
      });
    },
  };
}
