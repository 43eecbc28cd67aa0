import { areSameBytes, isUtf8, joinBytes, latin1Bytes, latin1Text, utf8Bytes, utf8Text } from '../../base/bytes.js';
import { decodeText, HEAD_BYTES, type LineEnd, plainLines, toScannable, utf16Order } from '../encoding.js';
import { type Identified, identify, type Mark } from '../identity.js';
import { isBlank, isHeaderAt, LINE_FEED, NO_NUMBER, nextBoundary, readHeader, skipMark } from '../lines.js';
import { linesOf } from '../outline.js';
import { pastLine } from '../parse-records.js';
import type { Trio } from './pairing.js';

/** A record, or any other run of lines between blank ones. Finding them takes no Schema. */
export class Paragraph {
  readonly number: number | undefined;
  readonly deleted: boolean = false;
  /** False if it has no number, or if a record above it has the same. */
  ownsNumber = false;
  #identity: Identified | undefined;
  /** Where the lines after a sound `%0` line start. */
  readonly #bodyStart: number;

  constructor(
    private readonly file: Uint8Array,
    readonly start: number,
    readonly end: number,
    /** Past the blank lines that follow it. */
    readonly next: number,
  ) {
    let at = skipMark(file, start);
    while (isBlank(file[at]!)) at++;
    const past = pastLine(file, at);
    const header = isHeaderAt(file, at) && readHeader(file, at, file[past - 1] === LINE_FEED ? past - 1 : past);
    this.#bodyStart = header ? past : start;
    if (header) [this.number, this.deleted] = [header.number === NO_NUMBER ? undefined : header.number, header.deleted];
  }

  get bytes(): Uint8Array {
    return this.file.subarray(this.start, this.end);
  }

  /** Its `%0` line, if it has one. */
  get header(): string {
    return this.#plain(this.start, this.#bodyStart);
  }

  get body(): string {
    return this.#plain(this.#bodyStart, this.end);
  }

  get identity(): Identified {
    this.#identity ??= identify(this.body);
    return this.#identity;
  }

  /** Its body without the lines that say which record it is. */
  get content(): string {
    return this.identity.content;
  }

  /** Its mark, unless that was made for another number and so may have come with a copy. */
  get ownMark(): Mark | undefined {
    const { mark } = this.identity;
    return this.ownsNumber && mark?.number === this.number ? mark : undefined;
  }

  /** The blank lines after it. */
  get gap(): string {
    return plainLines(utf8Text(this.file, this.end, this.next));
  }

  /** Blind to encodings and line ends. */
  equals(other: Paragraph): boolean {
    return areSameBytes(this.bytes, other.bytes) || (this.header === other.header && this.body === other.body);
  }

  #plain(start: number, end: number): string {
    const text = plainLines(decodeText(this.file, start, end));
    return text === '' || text.endsWith('\n') ? text : `${text}\n`;
  }
}

function pastBlankLines(bytes: Uint8Array, from: number): number {
  for (let line = from, at = from; ; at++) {
    if (at === bytes.length) return at;
    if (bytes[at] === LINE_FEED) line = at + 1;
    else if (!isBlank(bytes[at]!)) return line;
  }
}

function beforeBlankLines(bytes: Uint8Array, start: number, next: number): number {
  let last = next - 1;
  while (last > start && (bytes[last] === LINE_FEED || isBlank(bytes[last]!))) last--;
  return pastLine(bytes, last);
}

/** One of the three versions of a file: its paragraphs, and the form that its editor saved it in. */
export class Version {
  readonly paragraphs: Paragraph[] = [];
  /** For each number the first record that states it, or else the first deleted one. */
  readonly byNumber = new Map<number, Paragraph>();
  /** As `toScannable` gives them. */
  readonly bytes: Uint8Array;
  /** Equal between two versions that were saved alike. */
  readonly form: string;
  readonly #lineEnd: LineEnd;
  readonly #utf16: 'little' | 'big' | undefined;
  readonly #marked: boolean;
  readonly #isUtf8: boolean;

  constructor(file: Uint8Array) {
    const { bytes, lineEnd } = toScannable(file);
    this.#lineEnd = lineEnd;
    this.#utf16 = utf16Order(file.subarray(0, HEAD_BYTES));
    this.#marked = this.#utf16 ? file[0]! >= 0xfe : skipMark(file, 0) > 0;
    this.#isUtf8 = isUtf8(bytes);
    this.form = JSON.stringify([lineEnd, this.#utf16, this.#marked, this.#isUtf8]);
    this.bytes = bytes.subarray(skipMark(bytes, 0));
    for (let start = pastBlankLines(this.bytes, 0); start < this.bytes.length; ) {
      const boundary = nextBoundary(this.bytes, start);
      const next = boundary < 0 ? this.bytes.length : pastBlankLines(this.bytes, boundary);
      this.paragraphs.push(new Paragraph(this.bytes, start, beforeBlankLines(this.bytes, start, next), next));
      start = next;
    }
    for (const paragraph of this.paragraphs) {
      if (paragraph.number === undefined) continue;
      const holder = this.byNumber.get(paragraph.number);
      if (!holder || (holder.deleted && !paragraph.deleted)) this.byNumber.set(paragraph.number, paragraph);
    }
    for (const holder of this.byNumber.values()) holder.ownsNumber = true;
  }

  /** Plain lines as bytes to go among its own. In a Windows-1252 file, those from `sources` keep their bytes. */
  encode(text: string, sources: readonly (Paragraph | undefined)[] = []): Uint8Array {
    const ended = (lines: string) => (this.#lineEnd === '\r\n' ? lines.replaceAll('\n', '\r\n') : lines);
    if (this.#isUtf8) return utf8Bytes(ended(text));
    const raw = sources.flatMap((source) => (source ? linesOf(latin1Text(source.bytes)) : []));
    const lines = raw.map((line) => latin1Bytes(line.replace(/\r*\n?$/, '\n')));
    const spelling = new Map(lines.map((line) => [decodeText(line), line]));
    const spelt = joinBytes(linesOf(text).map((line) => spelling.get(line) ?? utf8Bytes(line)));
    return latin1Bytes(ended(latin1Text(spelt)));
  }

  /** A whole file in its form, from pieces of its `bytes` and from `encode`. */
  file(pieces: readonly Uint8Array[]): Uint8Array {
    let file = joinBytes([utf8Bytes(this.#marked ? '\ufeff' : ''), ...pieces]);
    if (this.#lineEnd === '\r') file = latin1Bytes(latin1Text(file).replaceAll('\n', '\r'));
    if (!this.#utf16) return file;
    const text = decodeText(file);
    const units = new DataView(new ArrayBuffer(text.length * 2));
    for (let at = 0; at < text.length; at++) units.setUint16(at * 2, text.charCodeAt(at), this.#utf16 === 'little');
    return new Uint8Array(units.buffer);
  }
}

export type Versions = Required<Trio<Version>>;
