import type { LineEnd } from '../records/encoding.js';
import { isBlank, LINE_FEED, skipMark } from '../records/lines.js';

const PIECE_BYTES = 256 * 1024;
const [ONE_LINE_FEED, TWO_LINE_FEEDS] = [Buffer.from('\n'), Buffer.from('\n\n')];

/** UTF-8 whose lines end in line feeds, given another line end. */
export function withLineEnd(bytes: Uint8Array, lineEnd: LineEnd): Uint8Array {
  return lineEnd === '\n'
    ? bytes
    : Buffer.from(Buffer.from(bytes).toString('latin1').replace(/\r?\n/g, lineEnd), 'latin1');
}

/** Puts a file of records together, in pieces large enough to write. */
export class FileComposer {
  #parts: Uint8Array[] = [];
  #length = 0;
  /** How the text so far ends: within a line, after one, or after a blank one (as at the very start). */
  #ending: 'text' | 'line' | 'blank' = 'blank';

  constructor(private readonly lineEnd: LineEnd) {}

  /** Bytes of the old file, as `TextFile` gives them. */
  keep(bytes: Uint8Array): void {
    this.#push(bytes, this.lineEnd === '\r' ? '\r' : '\n');
  }

  /** New lines, where the text so far ends. */
  write(lines: Uint8Array): void {
    this.#push(lines, this.lineEnd);
  }

  /** New lines, after a blank one. */
  append(lines: Uint8Array): void {
    if (lines.length === 0) return;
    if (this.#ending !== 'blank') this.write(this.#ending === 'text' ? TWO_LINE_FEEDS : ONE_LINE_FEED);
    this.write(lines);
  }

  get endsInBlankLine(): boolean {
    return this.#ending === 'blank';
  }

  /** What has gathered, once it is enough for a write; with `all`, whatever there is. */
  take(all = false): Buffer[] {
    if (this.#length < (all ? 1 : PIECE_BYTES)) return [];
    const piece = Buffer.concat(this.#parts.splice(0), this.#length);
    this.#length = 0;
    return [piece];
  }

  #push(bytes: Uint8Array, lineEnd: LineEnd): void {
    if (bytes.length === 0) return;
    let at = bytes.length - 2;
    while (at >= 0 && isBlank(bytes[at]!)) at--;
    const blank = at < 0 ? this.#ending !== 'text' : bytes[at] === LINE_FEED;
    const onlyMark = skipMark(bytes, 0) === bytes.length;
    if (!onlyMark) this.#ending = bytes[bytes.length - 1] !== LINE_FEED ? 'text' : blank ? 'blank' : 'line';
    const part = withLineEnd(bytes, lineEnd);
    this.#parts.push(part);
    this.#length += part.length;
  }
}
