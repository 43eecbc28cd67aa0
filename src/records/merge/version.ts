import { isUtf8 } from 'node:buffer';
import { decodeText, HEAD_BYTES, type LineEnd, plainLines, toScannable, utf16Order } from '../encoding.js';
import { isBlank, isHeaderAt, LINE_FEED, NO_NUMBER, nextBoundary, readHeader, skipMark } from '../lines.js';
import { linesOf } from '../outline.js';
import { pastLine } from '../parse-records.js';

/** A record, or any other run of lines between blank ones. Finding them takes no Schema. */
export class Paragraph {
  readonly number: number | undefined;
  readonly deleted: boolean = false;
  /** Where the lines after a sound `%0` line start. */
  readonly #bodyStart: number;

  constructor(
    private readonly file: Buffer,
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

  get bytes(): Buffer {
    return this.file.subarray(this.start, this.end);
  }

  /** Its `%0` line, if it has one. */
  get header(): string {
    return this.#plain(this.start, this.#bodyStart);
  }

  get body(): string {
    return this.#plain(this.#bodyStart, this.end);
  }

  /** The blank lines after it. */
  get gap(): string {
    return plainLines(this.file.toString('utf8', this.end, this.next));
  }

  /** Blind to encodings and line ends. */
  equals(other: Paragraph): boolean {
    const sameBytes = this.file.compare(other.file, other.start, other.end, this.start, this.end) === 0;
    return sameBytes || (this.header === other.header && this.body === other.body);
  }

  #plain(start: number, end: number): string {
    const text = plainLines(decodeText(this.file, start, end));
    return text === '' || text.endsWith('\n') ? text : `${text}\n`;
  }
}

function pastBlankLines(bytes: Buffer, from: number): number {
  for (let line = from, at = from; ; at++) {
    if (at === bytes.length) return at;
    if (bytes[at] === LINE_FEED) line = at + 1;
    else if (!isBlank(bytes[at]!)) return line;
  }
}

function beforeBlankLines(bytes: Buffer, start: number, next: number): number {
  let last = next - 1;
  while (last > start && (bytes[last] === LINE_FEED || isBlank(bytes[last]!))) last--;
  return pastLine(bytes, last);
}

/** One of the three versions of a file: its paragraphs, and the form that its editor saved it in. */
export class Version {
  readonly paragraphs: Paragraph[] = [];
  /** As `toScannable` gives them. */
  readonly bytes: Buffer;
  /** Equal between two versions that were saved alike. */
  readonly form: string;
  readonly #lineEnd: LineEnd;
  readonly #utf16: 'little' | 'big' | undefined;
  readonly #marked: boolean;
  readonly #isUtf8: boolean;

  constructor(file: Buffer) {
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
  }

  /** Plain lines as bytes to go among its own. In a Windows-1252 file, those from `sources` keep their bytes. */
  encode(text: string, sources: readonly (Paragraph | undefined)[] = []): Buffer {
    const ended = (lines: string) => (this.#lineEnd === '\r\n' ? lines.replaceAll('\n', '\r\n') : lines);
    if (this.#isUtf8) return Buffer.from(ended(text));
    const raw = sources.flatMap((source) => linesOf(source?.bytes.toString('latin1') ?? ''));
    const lines = raw.map((line) => Buffer.from(line.replace(/\r*\n?$/, '\n'), 'latin1'));
    const spelling = new Map(lines.map((line) => [decodeText(line), line]));
    const spelt = Buffer.concat(linesOf(text).map((line) => spelling.get(line) ?? Buffer.from(line)));
    return Buffer.from(ended(spelt.toString('latin1')), 'latin1');
  }

  /** A whole file in its form, from pieces of its `bytes` and from `encode`. */
  file(pieces: readonly Buffer[]): Buffer {
    let file = Buffer.concat([Buffer.from(this.#marked ? '\ufeff' : ''), ...pieces]);
    if (this.#lineEnd === '\r') file = Buffer.from(file.toString('latin1').replaceAll('\n', '\r'), 'latin1');
    if (this.#utf16) file = Buffer.from(decodeText(file), 'utf16le');
    return this.#utf16 === 'big' ? file.swap16() : file;
  }
}
