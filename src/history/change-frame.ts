import { viewOf } from '../base/bytes.js';
import type { Change } from './operation.js';

/** A change whose texts are still UTF-8, as they were read. Decoding them only to encode them again is most of a large write. */
export interface ByteChange {
  readonly id: number;
  readonly before: Buffer;
  readonly after: Buffer;
}

export type AnyChange = Change | ByteChange;

const isInBytes = (change: AnyChange): change is ByteChange => typeof change.after !== 'string';

export function decodedChange(change: AnyChange): Change {
  return isInBytes(change)
    ? { id: change.id, before: change.before.toString(), after: change.after.toString() }
    : change;
}

/** What a change weighs besides its texts. */
const OWN_LENGTH = 32;

export const lengthOf = ({ before, after }: Change) => before.length + after.length + OWN_LENGTH;

/** How JSON writes each character of ASCII. */
const ESCAPES = Array.from({ length: 0x80 }, (_, code) => JSON.stringify(String.fromCharCode(code)).slice(1, -1));
const LONGEST_ESCAPE = '\\u0000'.length;
/** Room is made for the worst case, so a long text is taken in pieces. */
const PIECE_BYTES = 64 * 1024;

/** Gathers the content of a frame of changes: what `JSON.stringify` makes of `[{ operation, changes }, …]`. */
export class ChangeFrame {
  /** The sum of `lengthOf` its changes. */
  length = 0;
  #operation: number | undefined;
  #bytes = Buffer.allocUnsafeSlow(PIECE_BYTES);
  #view = viewOf(this.#bytes);
  #filled = 0;

  add(operation: number, change: AnyChange): void {
    const before = this.#operation;
    this.#operation = operation;
    if (operation === before) this.#addAscii(',');
    else this.#addAscii(`${before === undefined ? '[' : ']},'}{"operation":${operation},"changes":[`);
    if (isInBytes(change)) {
      this.#addAscii(`{"id":${change.id},"before":"`);
      this.#addEscaped(change.before);
      this.#addAscii('","after":"');
      this.#addEscaped(change.after);
      this.#addAscii('"}');
      this.length += OWN_LENGTH;
    } else {
      const json = JSON.stringify(change);
      this.#reserve(Buffer.byteLength(json));
      this.#filled += this.#bytes.write(json, this.#filled);
      this.length += lengthOf(change);
    }
  }

  /** Ends the frame and starts the next. The bytes last until the next `add`. */
  take(): Uint8Array {
    this.#addAscii(']}]');
    const content = this.#bytes.subarray(0, this.#filled);
    [this.length, this.#filled, this.#operation] = [0, 0, undefined];
    return content;
  }

  #addAscii(text: string): void {
    this.#reserve(text.length);
    for (let at = 0; at < text.length; at++) this.#bytes[this.#filled++] = text.charCodeAt(at);
  }

  #addEscaped(text: Buffer): void {
    const source = viewOf(text);
    let units = text.length;
    for (let at = 0; at < text.length; ) {
      const end = Math.min(text.length, at + PIECE_BYTES);
      this.#reserve((end - at) * LONGEST_ESCAPE);
      const target = this.#view;
      let to = this.#filled;
      while (at < end) {
        if (at + 4 <= end) {
          // Four bytes at a time, up to the first control character, quote, backslash or byte beyond ASCII.
          const word = source.getInt32(at, true);
          target.setInt32(to, word, true);
          const quotes = ((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101);
          const special = (word | (word - 0x20202020) | quotes) & 0x80808080;
          const plain = special === 0 ? 4 : (31 - Math.clz32(special & -special)) >> 3;
          at += plain;
          to += plain;
          if (plain === 4) continue;
        }
        const byte = source.getUint8(at++);
        if (byte < 0x80) {
          const escaped = ESCAPES[byte]!;
          for (let place = 0; place < escaped.length; place++) target.setUint8(to++, escaped.charCodeAt(place));
        } else {
          target.setUint8(to++, byte);
          // A continuation byte starts no character, and a character of four bytes is two units.
          units += byte < 0xc0 ? -1 : byte >= 0xf0 ? 1 : 0;
        }
      }
      this.#filled = to;
    }
    this.length += units;
  }

  #reserve(more: number): void {
    if (this.#filled + more <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafeSlow(this.#filled * 2 + more);
    this.#bytes.copy(larger, 0, 0, this.#filled);
    [this.#bytes, this.#view] = [larger, viewOf(larger)];
  }
}
