import bitsCode from '#wasm/bits';
import { loadRoutines } from '../base/routines.js';

/*
 * Loops over sets of bits. They are WebAssembly because a small query is over before V8 would have compiled them.
 */

type Combination = 'intersect' | 'unite' | 'subtract';

/** A set is copied in this many words at a time, to address 0. What goes with it follows, and is 32 times as long at most. */
const PIECE = 4096;
const SECOND = PIECE * 4;

const { buffer, run: loops } = loadRoutines<Combination | 'count' | 'members' | 'keepAtMost'>(bitsCode, 33 * SECOND);
const heap = new Int32Array(buffer);

/** Copies a piece in, and gives its length in bytes. */
function load(bits: Int32Array, from: number): number {
  const piece = bits.subarray(from, from + PIECE);
  heap.set(piece);
  return piece.byteLength;
}

/** Changes `bits`. Where `other` is shorter, it counts as zeros. */
export function combineBits(how: Combination, bits: Int32Array, other: Int32Array): void {
  for (let from = 0; from < bits.length; from += PIECE) {
    const bytes = load(bits, from);
    const second = other.subarray(from, from + bytes / 4);
    heap.fill(0, PIECE + second.length, PIECE + bytes / 4).set(second, PIECE);
    loops[how](0, bytes, SECOND);
    bits.set(heap.subarray(0, bytes / 4), from);
  }
}

/** Clears each bit whose number is above `bound`. */
export function keepBitsAtMost(bits: Int32Array, numbers: Float32Array, bound: number): void {
  for (let from = 0; from < bits.length; from += PIECE) {
    const bytes = load(bits, from);
    new Float32Array(buffer, SECOND).set(numbers.subarray(from * 32, (from + PIECE) * 32));
    loops.keepAtMost(0, bytes, SECOND, bound);
    bits.set(heap.subarray(0, bytes / 4), from);
  }
}

export function countBits(bits: Int32Array): number {
  let count = 0;
  for (let from = 0; from < bits.length; from += PIECE) count += loops.count(0, load(bits, from));
  return count;
}

/** The places of the set bits, ascending. */
export function placesOfBits(bits: Int32Array): Uint32Array {
  const places = new Uint32Array(countBits(bits));
  for (let from = 0, filled = 0; filled < places.length; from += PIECE) {
    const found = loops.members(0, load(bits, from), from * 32, SECOND);
    places.set(heap.subarray(PIECE, PIECE + found), filled);
    filled += found;
  }
  return places;
}
