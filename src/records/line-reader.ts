import { latin1Text, utf8Text, viewOf } from '../base/bytes.js';
import { isBlank, LINE_FEED, skipMark } from './lines.js';

const COLON = 0x3a;
export const COMMENT = 0x23; // #
export const CONTINUATION = 0x2b; // +

/** Whether the text before a colon looks like an attribute's name, and not like the start of a stray line. */
export function isName(text: string): boolean {
  return /^\p{L}[\p{L}\p{M}\p{N}_. -]*$/u.test(text);
}

/** Takes a line of a record apart, with no Schema. It holds the line last read, so that a scan allocates nothing. */
export class LineReader {
  readonly view: DataView;
  start = 0;
  /** Past the indent. */
  textStart = 0;
  /** How deep the indent goes, as `widthOf` counts. */
  width = 0;
  /** The first colon, or `end`. */
  colon = 0;
  /** The line feed, or the end of the bytes. */
  end = 0;
  /** The first byte after the indent; a line feed if the line is blank. */
  first = 0;

  constructor(readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
  }

  read(start: number): this {
    const { bytes } = this;
    const size = bytes.length;
    let at = Math.min(skipMark(bytes, start), size);
    let width = 0;
    for (; at < size && isBlank(bytes[at]!); at++) width = bytes[at] === 0x09 ? (width | 7) + 1 : width + 1;
    let colon = at;
    while (colon < size && bytes[colon] !== COLON && bytes[colon] !== LINE_FEED) colon++;
    this.start = start;
    this.textStart = at;
    this.width = width;
    this.colon = colon;
    this.end = lineEnd(this.view, colon, size);
    this.first = at < size ? bytes[at]! : LINE_FEED;
    return this;
  }

  get indent(): string {
    return latin1Text(this.bytes, skipMark(this.bytes, this.start), this.textStart);
  }

  /** Undefined for a comment, a `%0` line or a stray line. */
  get name(): string | undefined {
    const name = this.colon < this.end ? utf8Text(this.bytes, this.textStart, this.colon).trimEnd() : '';
    return isName(name) ? name : undefined;
  }

  /** Past the colon and the blanks after it. It is below `end` only if the line has a value. */
  get valueStart(): number {
    let at = this.colon + 1;
    while (at < this.end && isBlank(this.bytes[at]!)) at++;
    return at;
  }
}

/** The next line feed, or `size`. */
function lineEnd(view: DataView, from: number, size: number): number {
  let at = from;
  // Four bytes at a time: the subtraction borrows exactly where a byte was a line feed.
  for (; at + 4 <= size; at += 4) {
    const word = view.getInt32(at, true) ^ 0x0a0a0a0a;
    const feeds = (word - 0x01010101) & ~word & 0x80808080;
    if (feeds !== 0) return at + ((31 - Math.clz32(feeds & -feeds)) >> 3);
  }
  while (at < size && view.getUint8(at) !== LINE_FEED) at++;
  return at;
}
