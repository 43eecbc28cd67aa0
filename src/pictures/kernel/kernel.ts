import code from '#wasm/differences';
import { type Differences, plainDifferences, type SimdCode, SQUARED, simdDifferences } from './differences.js';
import type { Round } from './round.js';

const PAGE_BYTES = 65536;
const LONGEST_VECTOR = 16384;
/** As `src/build/build.js` tells the compiler. */
const MOST_PAGES = 32768;
const ROWS_A_CALL = 131072;
/** A scan of fewer bytes is over before another thread has woken. */
const WORTH_SHARING = 4 << 20;

// The working area at the start of the memory. Address 0 means "no weights", so nothing lies there.
const PROBE = 1024;
const WEIGHTS = PROBE + LONGEST_VECTOR;
const CHUNKS = WEIGHTS + LONGEST_VECTOR;
const CHOICE = CHUNKS + 2 ** 16 * 4;
const SUMS = CHOICE + ROWS_A_CALL * 4;
const FIRST_FREE = SUMS + ROWS_A_CALL * 4;

/** What vectors are compared with. */
export interface Target {
  readonly target: Uint8Array;
  readonly weights?: Uint8Array | undefined;
  /** Sums the squares of the differences, with no weights. */
  readonly squared?: boolean | undefined;
}

/** Gives threads that share a long scan with the calling one. */
export type ScanThreads = (simd: SimdCode) => { addLinked(code: Differences, call: Round['call']): void };

/** A memory for vectors, and the code that compares them. */
export class Kernel {
  readonly #memory = new WebAssembly.Memory({
    initial: Math.ceil(FIRST_FREE / PAGE_BYTES),
    maximum: MOST_PAGES,
    shared: true,
  });
  readonly #code: Differences;
  readonly #helpers: ReturnType<ScanThreads> | undefined;
  #free = FIRST_FREE;
  readonly usesSimd: boolean;

  constructor({ simd = true, threads }: { simd?: boolean; threads?: ScanThreads } = {}) {
    this.usesSimd = simd && WebAssembly.validate(code);
    const compiled = this.usesSimd ? { module: new WebAssembly.Module(code), memory: this.#memory } : undefined;
    this.#code = compiled ? simdDifferences(compiled) : plainDifferences(this.#memory);
    this.#helpers = compiled && threads?.(compiled);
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
  sumRows(target: Target, address: number, wanted: Uint8Array, sums: Float32Array): void {
    const { bytes, weights } = this.#aimAt(target);
    const { buffer } = this.#memory;
    for (let first = 0; first < wanted.length; first += ROWS_A_CALL) {
      const rows = Math.min(ROWS_A_CALL, wanted.length - first);
      this.view(CHOICE, rows).set(wanted.subarray(first, first + rows));
      this.#code.sumRows(address + first * bytes, rows, bytes, CHOICE, PROBE, weights, SUMS);
      sums.set(new Float32Array(buffer, SUMS, rows), first);
    }
  }

  /** For each link into chunks that lie at `addresses`, adds its vector's sum times `factor` to `sums`. */
  addLinked(
    target: Target,
    factor: number,
    addresses: readonly number[],
    links: Uint32Array,
    sums: Float32Array,
  ): void {
    const { bytes, weights } = this.#aimAt(target);
    const { buffer } = this.#memory;
    new Uint32Array(buffer, CHUNKS + 4).set(addresses);
    for (let first = 0; first < links.length; first += ROWS_A_CALL) {
      const count = Math.min(ROWS_A_CALL, links.length - first);
      const inside = new Float32Array(buffer, SUMS, count);
      inside.set(sums.subarray(first, first + count));
      new Uint32Array(buffer, CHOICE).set(links.subarray(first, first + count));
      const call: Round['call'] = [CHUNKS, count, bytes, CHOICE, PROBE, weights, SUMS, factor];
      if (this.#helpers && count * bytes >= WORTH_SHARING) this.#helpers.addLinked(this.#code, call);
      else this.#code.addLinked(...call);
      sums.set(inside, first);
    }
  }

  #aimAt({ target, weights, squared }: Target): { bytes: number; weights: number } {
    const bytes = target.length;
    if (bytes % 16 !== 0 || bytes > LONGEST_VECTOR) throw new RangeError(`No vector can have ${bytes} bytes`);
    this.view(PROBE, bytes).set(target);
    if (weights) this.view(WEIGHTS, bytes).set(weights);
    return { bytes, weights: squared ? SQUARED : weights ? WEIGHTS : 0 };
  }
}
