import { SUMMARY_BYTES } from '../tables/summary.js';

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
   * For each of `rows` summaries, stores in `bounds` the least that its vector's sum can be, as a 32-bit float. Rounding
   * to a `step` can have added `step - 1` to each difference. It may go on to the next multiple of four rows.
   */
  boundRows(summaries: number, rows: number, probe: number, step: number, bounds: number): void;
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
  /** As `addLinked`, where the chunks hold for each row its sum, as a 32-bit float. */
  addResults(chunks: number, count: number, links: number, sums: number, factor: number): void;
  /** Stores the places of those of `count` floats that are above `low` and at most `high`. Gives how many there are. */
  placesBetween(numbers: number, count: number, low: number, high: number, places: number): number;
  /** As `fill(0)`, which is slow in a memory that threads share. */
  clear(address: number, bytes: number): void;
  /** Stores the checksum of each page, as table files have it. Their number is a multiple of four. */
  checkPages?(address: number, pages: number, sums: number): void;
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
    boundRows(summaries, rows, probe, step, bounds) {
      const sumOf = summer(SUMMARY_BYTES, probe, 0);
      const results = new Float32Array(memory.buffer, bounds, rows);
      for (let row = 0; row < rows; row++) {
        results[row] = Math.max(0, step * sumOf(summaries + row * SUMMARY_BYTES) - SUMMARY_BYTES * (step - 1));
      }
    },
    addLinked(chunks, count, bytes, links, probe, weights, sums, factor) {
      const sumOf = summer(bytes, probe, weights);
      const results = new Float32Array(memory.buffer, sums, count);
      const addresses = new Uint32Array(memory.buffer, chunks);
      new Uint32Array(memory.buffer, links, count).forEach((link, at) => {
        results[at]! += factor * sumOf(addresses[link >>> 16]! + (link & 0xffff) * bytes);
      });
    },
    placesBetween(numbers, count, low, high, places) {
      const floats = new Float32Array(memory.buffer, numbers, count);
      const found = [...floats.keys()].filter((at) => floats[at]! > low && floats[at]! <= high);
      new Uint32Array(memory.buffer, places).set(found);
      return found.length;
    },
    clear: (address, bytes) => new Uint8Array(memory.buffer, address, bytes).fill(0),
    addResults(chunks, count, links, sums, factor) {
      const [floats, results] = [new Float32Array(memory.buffer), new Float32Array(memory.buffer, sums, count)];
      const addresses = new Uint32Array(memory.buffer, chunks);
      new Uint32Array(memory.buffer, links, count).forEach((link, at) => {
        results[at]! += factor * floats[addresses[link >>> 16]! / 4 + (link & 0xffff)]!;
      });
    },
  };
}
