import matchingCode from '#wasm/matching';
import { loadRoutines } from '../../base/routines.js';
import { KEY_BYTES } from '../features/fingerprint.js';
import { turnedKeyOrder } from './keys.js';

/** A stretch of rows that is searched must start at a multiple of this. */
const BLOCK_ROWS = 16;
/** Above any distance between keys. */
export const FAR = 256;

const KEY = 0;
const SPREAD_KEY = 64;
const BLOCKS = SPREAD_KEY + BLOCK_ROWS * KEY_BYTES;

export const wholeBlocks = (rows: number) => Math.ceil(rows / BLOCK_ROWS) * BLOCK_ROWS;

/** Rows of keys, laid out for `findNear` in matching.as.ts. */
export class KeyBlocks {
  /** What the last search found: each a row, counted from the first that was searched, times `FAR`, plus its distance. */
  readonly found: Uint32Array;
  readonly #bytes: Uint8Array;
  readonly #run;

  constructor(rows: number) {
    const end = BLOCKS + wholeBlocks(rows) * KEY_BYTES;
    const { buffer, run } = loadRoutines<'findNear' | 'spread'>(matchingCode, end + 4 * rows);
    this.#bytes = new Uint8Array(buffer);
    this.found = new Uint32Array(buffer, end, rows);
    this.#run = run;
  }

  set(row: number, key: Uint8Array, turn: number): void {
    const first = BLOCKS + (row - (row % BLOCK_ROWS)) * KEY_BYTES + (row % BLOCK_ROWS);
    const order = turnedKeyOrder(turn);
    for (let at = 0; at < KEY_BYTES; at++) this.#bytes[first + at * BLOCK_ROWS] = key[order[at]!]!;
  }

  /** Gives the number of rows that are nearer than `bar` to the turned key. */
  search(key: Uint8Array, turn: number, firstRow: number, rows: number, bar: number): number {
    const bytes = this.#bytes;
    const order = turnedKeyOrder(turn);
    for (let at = 0; at < KEY_BYTES; at++) bytes[KEY + at] = key[order[at]!]!;
    this.#run.spread(KEY, KEY_BYTES, SPREAD_KEY);
    const blocks = BLOCKS + firstRow * KEY_BYTES;
    return this.#run.findNear(blocks, rows, SPREAD_KEY, KEY_BYTES, Math.min(bar, FAR - 1), this.found.byteOffset);
  }
}
