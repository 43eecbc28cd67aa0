/*
 * What Node's `Buffer` does, for code that must also run in a browser.
 */

export const NO_BYTES: Uint8Array = new Uint8Array(0);

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

/** Memory of its own for each short text would cost five times as much as encoding it. */
const POOL_BYTES = 16 * 1024;
export const LONGEST_POOLED = 4096;
let pool = NO_BYTES;
let pooled = 0;

/** Room for a short-lived result, which may share its memory with others. */
export function allocateBytes(length: number): Uint8Array {
  if (length > LONGEST_POOLED) return new Uint8Array(length);
  if (pooled + length > pool.length) [pool, pooled] = [new Uint8Array(POOL_BYTES), 0];
  pooled += length;
  return pool.subarray(pooled - length, pooled);
}

export function utf8Text(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return decoder.decode(bytes.subarray(start, end));
}

export function utf8Bytes(text: string): Uint8Array {
  if (text.length * 3 > LONGEST_POOLED) return encoder.encode(text);
  const room = allocateBytes(text.length * 3);
  const { written } = encoder.encodeInto(text, room);
  pooled -= room.length - written;
  return room.subarray(0, written);
}

/** Most text is nearly all ASCII, which is passed over four bytes at a time. The runs between are decoded. */
export function isUtf8(bytes: Uint8Array): boolean {
  const view = viewOf(bytes);
  for (let at = 0; at < bytes.length; at++) {
    while (at + 4 <= bytes.length && (view.getInt32(at, true) & 0x80808080) === 0) at += 4;
    const start = at;
    while (at < bytes.length && bytes[at]! >= 0x80) at++;
    if (at === start) continue;
    const text = utf8Text(bytes, start, at);
    if (text.includes('\ufffd') && !areSameBytes(utf8Bytes(text), bytes.subarray(start, at))) return false;
  }
  return true;
}

/** One character a byte, so that patterns can work on bytes of any encoding. `latin1Bytes` gives them back. */
export function latin1Text(bytes: Uint8Array, start = 0, end = bytes.length): string {
  let text = '';
  for (let at = start; at < end; at += 8192) {
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, Math.min(end, at + 8192)));
  }
  return text;
}

export function latin1Bytes(text: string): Uint8Array {
  const bytes = allocateBytes(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array {
  const joined = allocateBytes(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    joined.set(part, at);
    at += part.length;
  }
  return joined;
}

/** Negative if `a` sorts first, byte by byte; 0 if they are the same. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) if (a[at] !== b[at]) return a[at]! - b[at]!;
  return a.length - b.length;
}

export function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && compareBytes(a, b) === 0;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** How many of a number's 32 bits are set. */
export function onesIn(bits: number): number {
  const pairs = bits - ((bits >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}
