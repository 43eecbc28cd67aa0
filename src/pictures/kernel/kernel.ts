import code from '#wasm/differences';
import type { QuickCheck } from '../../reading/table-file.js';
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
  readonly #rooms = new Map<string, Float32Array>();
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
    // Some loops read a little past their last row.
    const lacking = end + 128 - this.#memory.buffer.byteLength;
    if (lacking > 0) this.#memory.grow(Math.ceil(lacking / PAGE_BYTES));
    this.#free = end;
    return address;
  }

  /** Good until the next `allocate`. */
  view(address: number, bytes: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, address, bytes);
  }

  /** Floats in this memory, which the calls below use where they lie. Those of one name lie in the same place. */
  room(name: string, count: number): Float32Array {
    let room = this.#rooms.get(name);
    if (!room || room.length < count) {
      // The old room is lost, so the new one is ample. Some loops go on to the next multiple of four.
      const ample = Math.ceil(count * 1.5);
      const address = this.allocate(4 * (ample + 3));
      room = new Float32Array(this.#memory.buffer, address, ample);
      this.#rooms.set(name, room);
    }
    return room.subarray(0, count);
  }

  /** As `room`, and all 0. */
  emptyRoom(name: string, count: number): Float32Array {
    const room = this.room(name, count);
    this.#code.clear(room.byteOffset, room.byteLength);
    return room;
  }

  /** For pages in this memory, which need no copying here and are hashed several at once. */
  readonly checkPages: QuickCheck = ({ byteOffset, length }) => {
    const pages = this.#code.checkPages ? (length >>> 14) << 2 : 0;
    this.#code.checkPages?.(byteOffset, pages, SUMS);
    return new Uint32Array(this.#memory.buffer, SUMS, pages);
  };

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

  /** Fills `bounds`, which lie in a room, for the summaries from `address` on. Three floats after them may change. */
  boundRows(summary: Uint8Array, step: number, address: number, bounds: Float32Array): void {
    this.#aimAt({ target: summary });
    this.#code.boundRows(address, bounds.length, PROBE, step, bounds.byteOffset);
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
    this.#inPieces(addresses, links, sums, (count, place) => {
      const call: Round['call'] = [CHUNKS, count, bytes, CHOICE, PROBE, weights, place, factor];
      if (this.#helpers && count * bytes >= WORTH_SHARING) this.#helpers.addLinked(this.#code, call);
      else this.#code.addLinked(...call);
    });
  }

  /** As `addLinked`, where each chunk's sums are known, and lie at its address. */
  addResults(factor: number, addresses: readonly number[], links: Uint32Array, sums: Float32Array): void {
    this.#inPieces(addresses, links, sums, (count, place) =>
      this.#code.addResults(CHUNKS, count, CHOICE, place, factor),
    );
  }

  /** In a room, the places of the numbers above `low`, up to and with `high`. */
  placesBetween(numbers: Float32Array, low: number, high: number): Uint32Array {
    const { buffer, byteOffset } = this.room('places', numbers.length);
    const found = this.#code.placesBetween(numbers.byteOffset, numbers.length, low, high, byteOffset);
    return new Uint32Array(buffer, byteOffset, found).slice();
  }

  /** Copies the links in, and the sums in and out unless they lie in a room. */
  #inPieces(
    addresses: readonly number[],
    links: Uint32Array,
    sums: Float32Array,
    add: (count: number, sums: number) => void,
  ): void {
    const { buffer } = this.#memory;
    const isInRoom = [...this.#rooms.values()].some((room) => room.buffer === sums.buffer);
    new Uint32Array(buffer, CHUNKS + 4).set(addresses);
    for (let first = 0; first < links.length; first += ROWS_A_CALL) {
      const piece = sums.subarray(first, first + ROWS_A_CALL);
      const inside = isInRoom ? piece : new Float32Array(buffer, SUMS, piece.length);
      new Uint32Array(buffer, CHOICE).set(links.subarray(first, first + ROWS_A_CALL));
      if (!isInRoom) inside.set(piece);
      add(piece.length, inside.byteOffset);
      if (!isInRoom) piece.set(inside);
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
