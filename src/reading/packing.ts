import { utf8Bytes } from '../base/bytes.js';
import { checksum } from '../base/hashing.js';
import type { TableHeader } from './table-file.js';

/*
 * A table file as a published site has it: each array cut into pieces, and each piece a compressed file of its own.
 * This is what the writer and the reader agree on. docs/site-format.md describes it.
 */

export interface PackedArray {
  readonly pieceBytes: number;
  /** Whether a piece holds each number's difference from the one before. */
  readonly differences: boolean;
  /** The checksum of each piece in turn, in `HASH_DIGITS` hexadecimal digits. */
  readonly hashes: string;
}

export interface PackedTable {
  readonly header: TableHeader;
  /** For a small file, the checksum of the one piece that holds all its arrays as they are. */
  readonly pieces: string | Readonly<Record<string, PackedArray>>;
}

export const HASH_DIGITS = 8;

export function hashText(hash: number): string {
  return hash.toString(16).padStart(HASH_DIGITS, '0');
}

/** `place` says which piece of what it is, so that the short hash has to tell apart only the versions of one piece. */
export function piecePath(place: string, hash: string): string {
  const name = hashText(checksum(utf8Bytes(place))) + hash;
  return `data/${name[0]}/${name.slice(1)}.bin`;
}

function wholeNumbers(bytes: Uint8Array, width: number) {
  return width === 2 ? new Uint16Array(bytes.buffer) : new Uint32Array(bytes.buffer);
}

/** Rearranges numbers of `width` bytes so that they compress better: all first bytes, then all second ones, and so on. */
export function toPlanes(piece: Uint8Array, width: number, differences: boolean): Uint8Array {
  if (width === 1) return piece;
  const bytes = new Uint8Array(piece);
  if (differences) {
    const numbers = wholeNumbers(bytes, width);
    for (let at = numbers.length - 1; at > 0; at--) numbers[at]! -= numbers[at - 1]!;
  }
  const [planes, count] = [new Uint8Array(bytes.length), bytes.length / width];
  for (let plane = 0; plane < width; plane++) {
    for (let at = 0; at < count; at++) planes[plane * count + at] = bytes[at * width + plane]!;
  }
  return planes;
}

export function fromPlanes(planes: Uint8Array, width: number, differences: boolean): Uint8Array {
  if (width === 1) return planes;
  const [bytes, count] = [new Uint8Array(planes.length), planes.length / width];
  for (let plane = 0; plane < width; plane++) {
    for (let at = 0; at < count; at++) bytes[at * width + plane] = planes[plane * count + at]!;
  }
  if (differences) {
    const numbers = wholeNumbers(bytes, width);
    for (let at = 1; at < numbers.length; at++) numbers[at]! += numbers[at - 1]!;
  }
  return bytes;
}
