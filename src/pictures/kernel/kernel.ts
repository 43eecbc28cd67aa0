import { readFileSync } from 'node:fs';
import { wasmFile } from '../../base/assets.js';
import { plainSumDifferences, type SumDifferences } from './differences.js';

const PAGE_BYTES = 65536;
const LONGEST_VECTOR = 16384;
const ROWS_A_CALL = 16384;

// The working area at the start of the memory. Address 0 means "no weights", so nothing lies there.
const PROBE = 1024;
const WEIGHTS = PROBE + LONGEST_VECTOR;
const WANTED = WEIGHTS + LONGEST_VECTOR;
const SUMS = WANTED + ROWS_A_CALL;
const FIRST_FREE = SUMS + ROWS_A_CALL * 4;

/** A memory for vectors, and the code that compares them. */
export class Kernel {
  readonly #memory = new WebAssembly.Memory({ initial: Math.ceil(FIRST_FREE / PAGE_BYTES) });
  readonly #sumDifferences: SumDifferences;
  #free = FIRST_FREE;
  readonly usesSimd: boolean;

  constructor({ simd = true } = {}) {
    const code = readFileSync(wasmFile('differences'));
    this.usesSimd = simd && WebAssembly.validate(code);
    this.#sumDifferences = this.usesSimd
      ? (new WebAssembly.Instance(new WebAssembly.Module(code), { env: { memory: this.#memory } }).exports
          .sumDifferences as SumDifferences)
      : plainSumDifferences(this.#memory);
  }

  /** The bytes that have been handed out. They are freed only with the whole kernel. */
  get size(): number {
    return this.#free;
  }

  allocate(bytes: number): number {
    const address = this.#free;
    const end = address + Math.ceil(bytes / 64) * 64;
    const lacking = end - this.#memory.buffer.byteLength;
    if (lacking > 0) this.#memory.grow(Math.ceil(lacking / PAGE_BYTES));
    this.#free = end;
    return address;
  }

  /** Good until the next `allocate`. */
  view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, address, bytes);
  }

  /** Fills `sums` for the vectors from `address` on, one a flag of `wanted`. Where the flag is 0 the sum means nothing. */
  compare(
    { vector, weights }: { readonly vector: Uint8Array; readonly weights?: Uint8Array | undefined },
    address: number,
    wanted: Uint8Array,
    sums: Float32Array,
  ): void {
    const bytes = vector.length;
    if (bytes % 16 !== 0 || bytes > LONGEST_VECTOR) throw new RangeError(`No vector can have ${bytes} bytes`);
    const { buffer } = this.#memory;
    const heap = new Uint8Array(buffer);
    heap.set(vector, PROBE);
    if (weights) heap.set(weights, WEIGHTS);
    for (let first = 0; first < wanted.length; first += ROWS_A_CALL) {
      const rows = Math.min(ROWS_A_CALL, wanted.length - first);
      heap.set(wanted.subarray(first, first + rows), WANTED);
      this.#sumDifferences(address + first * bytes, rows, bytes, WANTED, PROBE, weights ? WEIGHTS : 0, SUMS);
      sums.set(new Float32Array(buffer, SUMS, rows), first);
    }
  }
}
