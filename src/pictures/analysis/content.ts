import { closeSync, openSync, read, readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { fingerprint } from '../../base/hashing.js';
import { oneAtATime } from '../../base/one-at-a-time.js';
import type { PictureFile } from '../decode/page-source.js';
import type { Key } from '../tables/key-index.js';

/** A larger file is hashed piece by piece, and then decoded from the disk. */
const PIECE_BYTES = 8 * 1024 * 1024;
/** Reading this much holds the thread up for less than a trip through the thread pool costs. */
const QUICK_BYTES = 512 * 1024;

export interface Content {
  readonly key: Key;
  readonly source: PictureFile;
}

function keyOfPieces(hashes: readonly bigint[]): Key {
  const hash = hashes.length === 1 ? hashes[0]! : fingerprint(new Uint8Array(BigUint64Array.from(hashes).buffer));
  return hash || 1n;
}

/** The same key as the file with these bytes has. */
export function contentOf(bytes: Uint8Array): Content {
  const hashes = [];
  for (let at = 0; at === 0 || at < bytes.length; at += PIECE_BYTES) {
    hashes.push(fingerprint(bytes.subarray(at, at + PIECE_BYTES)));
  }
  return { key: keyOfPieces(hashes), source: bytes };
}

/** Reads and hashes a file of about `size` bytes, in bounded memory. */
export async function readContent(path: string, size: number): Promise<Content> {
  if (size <= QUICK_BYTES) return contentOf(readFileSync(path));
  const piece = Buffer.allocUnsafeSlow(Math.min(size, PIECE_BYTES));
  const { key, filled } = await hashPieces(path, size, piece);
  return { key, source: size <= PIECE_BYTES ? piece.subarray(0, filled) : path };
}

/** As `readContent`, but all files pass through one buffer, in turn, and are left on disk for the decoder. */
export function sharedBufferReader(): typeof readContent {
  const piece = Buffer.allocUnsafeSlow(PIECE_BYTES);
  const inTurn = oneAtATime();
  return (path, size) => inTurn(async () => ({ key: (await hashPieces(path, size, piece)).key, source: path }));
}

/** The last piece stays in the first `filled` bytes of the buffer. */
async function hashPieces(path: string, size: number, piece: Uint8Array): Promise<{ key: Key; filled: number }> {
  const descriptor = openSync(path, 'r');
  try {
    const hashes = [];
    let filled = 0;
    for (let done = 0; done === 0 || done < size; done += piece.length) {
      filled = await fill(descriptor, piece);
      hashes.push(fingerprint(piece.subarray(0, filled)));
    }
    return { key: keyOfPieces(hashes), filled };
  } finally {
    closeSync(descriptor);
  }
}

async function fill(descriptor: number, piece: Uint8Array): Promise<number> {
  let filled = 0;
  while (filled < piece.length) {
    const { bytesRead } = await promisify(read)(descriptor, piece, filled, piece.length - filled, null);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return filled;
}
