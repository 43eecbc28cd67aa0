import { NO_BYTES } from '../base/bytes.js';
import { addTo } from '../base/group-by.js';
import { checksum, fingerprint } from '../base/hashing.js';
import { isBoundary, nextBoundary } from '../records/lines.js';
import type { TextFile } from './text-file.js';

/*
 * `Stable` is cut into blocks of whole records. After an edit, the blocks whose bytes are still there,
 * wherever they moved to, keep their index; only the text between them is read again.
 */

const BLOCK_BYTES = 32 * 1024;
const HEAD_BYTES = 256;
const WINDOW_BYTES = 1024 * 1024;
/** Blocks that begin alike more often than this are not looked for by their beginning. */
const MOST_ALIKE = 2;

export interface Stretch {
  readonly offset: number;
  readonly length: number;
}

export function totalLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, stretch) => sum + stretch.length, 0);
}

/** What a block is known again by. */
export interface BlockIdentity {
  readonly length: number;
  readonly head: number;
  readonly hash: bigint;
}

export function identify(bytes: Uint8Array): BlockIdentity {
  return { length: bytes.length, head: checksum(bytes.subarray(0, HEAD_BYTES)), hash: fingerprint(bytes) };
}

/** Reads a file front to back in large pieces. */
class Window {
  readonly #scratch: Uint8Array;
  #bytes: Uint8Array = NO_BYTES;
  #offset = 0;

  constructor(
    private readonly text: TextFile,
    private readonly step: number,
  ) {
    this.#scratch = new Uint8Array(Math.min(step, text.size));
  }

  /** At least `length` bytes from `offset` on, or all that are left. */
  from(offset: number, length: number): Uint8Array {
    const left = this.text.size - offset;
    if (offset < this.#offset || offset + Math.min(length, left) > this.#offset + this.#bytes.length) {
      this.#bytes = this.text.read(offset, Math.min(Math.max(length, this.step), left), this.#scratch);
      this.#offset = offset;
    }
    return this.#bytes.subarray(offset - this.#offset);
  }

  boundaryAfter(offset: number): number {
    for (let length = 1; offset < this.text.size; ) {
      const bytes = this.from(offset, length);
      const boundary = nextBoundary(bytes, 0);
      if (boundary >= 0) return offset + boundary;
      if (offset + bytes.length === this.text.size) break;
      length = bytes.length * 2;
    }
    return this.text.size;
  }
}

/** Covers the text with blocks, in order: the known ones where they are found, and new stretches elsewhere. */
export function findBlocks<Known extends BlockIdentity>(
  text: TextFile,
  known: readonly Known[],
): (Stretch & { known?: Known })[] {
  const window = new Window(text, known.length > 0 ? WINDOW_BYTES : 2048);
  const byHead = new Map<number, number[]>();
  for (const [index, { head }] of known.entries()) addTo(byHead, head, index);
  const used = new Uint8Array(known.length);
  let expected = 0;

  const standsAt = (offset: number, index: number) => {
    const block = known[index];
    if (!block || used[index] || offset + block.length > text.size) return false;
    const bytes = window.from(offset, block.length + 3);
    const whole = offset + block.length === text.size || isBoundary(bytes, block.length);
    return whole && fingerprint(bytes.subarray(0, block.length)) === block.hash;
  };
  const knownAt = (offset: number, afterKnown: boolean) => {
    if (afterKnown && standsAt(offset, expected)) return expected;
    const alike = byHead.get(checksum(window.from(offset, HEAD_BYTES).subarray(0, HEAD_BYTES))) ?? [];
    return alike.length > MOST_ALIKE ? undefined : alike.find((index) => standsAt(offset, index));
  };

  const blocks: (Stretch & { known?: Known })[] = [];
  let newStart = 0;
  for (let offset = 0; offset < text.size; ) {
    const index = known.length > 0 ? knownAt(offset, offset === newStart) : undefined;
    if (index === undefined) {
      offset = window.boundaryAfter(known.length > 0 ? offset : offset + BLOCK_BYTES);
      if (offset - newStart < BLOCK_BYTES && offset < text.size) continue;
      blocks.push({ offset: newStart, length: offset - newStart });
    } else {
      if (offset > newStart) blocks.push({ offset: newStart, length: offset - newStart });
      blocks.push({ offset, length: known[index]!.length, known: known[index]! });
      offset += known[index]!.length;
      used[index] = 1;
      expected = index + 1;
    }
    newStart = offset;
  }
  return blocks;
}
