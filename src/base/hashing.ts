import xxhash, { type XXHashAPI } from 'xxhash-wasm';
import { utf8Bytes } from './bytes.js';
import { MIB } from './limits.js';

let hasher: XXHashAPI | undefined;

/** Must have finished once in a thread before anything there is hashed. */
export async function loadHashing(): Promise<void> {
  hasher ??= await xxhash();
}

/** A 32-bit checksum, to notice damage. */
export function checksum(bytes: Uint8Array, seed = 0): number {
  return hasher!.h32Raw(bytes, seed);
}

/** A 64-bit hash, to tell whether text has changed. */
export function fingerprint(bytes: Uint8Array): bigint {
  return hasher!.h64Raw(bytes);
}

/** The fingerprint of bytes that come in parts. `add` and `passing` give them back. */
export function runningFingerprint() {
  const state = hasher!.create64();
  return {
    add(part: Uint8Array): Uint8Array {
      state.update(part);
      return part;
    },
    *passing(parts: Iterable<Uint8Array>): Generator<Uint8Array> {
      for (const part of parts) yield this.add(part);
    },
    hex: () => state.digest().toString(16).padStart(16, '0'),
  };
}

/** In hexadecimal digits. The hasher's memory never shrinks, so it is given a large part a piece at a time. */
export function fingerprintOfParts(parts: Iterable<Uint8Array>): string {
  const hash = runningFingerprint();
  for (const part of parts) for (let at = 0; at < part.length; at += MIB) hash.add(part.subarray(at, at + MIB));
  return hash.hex();
}

/** The fingerprint as 16 hexadecimal digits. */
export function hexFingerprint(content: Uint8Array | string): string {
  return fingerprint(typeof content === 'string' ? utf8Bytes(content) : content)
    .toString(16)
    .padStart(16, '0');
}
