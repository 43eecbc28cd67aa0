import { ByteTable } from '../base/byte-table.js';
import { allocateBytes } from '../base/bytes.js';
import { LIMITS } from '../base/limits.js';
import type { Attribute, Schema } from '../schema/schema.js';
import { decodeText } from './encoding.js';
import { COMMENT, CONTINUATION, isName, LineReader } from './line-reader.js';
import { isBlank, isHeaderAt, LINE_FEED, NO_NUMBER, readHeader, skipMark } from './lines.js';

/** `loose` is a paragraph of stray lines: it is kept and reported, but is no record. */
export type EntryKind = 'record' | 'deleted' | 'loose';

export type Mistake = 'header' | 'stray' | 'unknown' | 'group-value' | 'repeated' | 'too-long';

/** What a scan finds, in the order of the text. All places are byte offsets. */
export interface ScanSink {
  /** A group's line. What follows inside it belongs to this instance. */
  group(attribute: Attribute, lineStart: number): void;
  /** A value, trimmed; it may be empty. With `continued`, it spans `+` lines and `joinContinued` gives its text. */
  value(attribute: Attribute, start: number, end: number, continued: boolean, lineStart: number): void;
  /** `attribute` is the one at fault, or for an unknown name the group that it stands in. */
  mistake(mistake: Mistake, lineStart: number, attribute: Attribute | undefined): void;
  /** Ends the entry that all since the last call belongs to. `end` is past its last line end. */
  entry(kind: EntryKind, number: number, start: number, end: number): void;
}

const [SPACE, CARRIAGE_RETURN] = [0x20, 0x0d];

/** The bytes of a value that goes on over `+` lines. */
export function joinContinued(bytes: Uint8Array, start: number, end: number): Uint8Array {
  const joined = allocateBytes(end - start);
  let [from, to] = [0, 0];
  for (let at = start, isFirst = true; at < end; at++, isFirst = false) {
    if (!isFirst) {
      for (at = skipMark(bytes, at); at < end && isBlank(bytes[at]!); ) at++;
      // Any other line among them is a comment.
      if (at === end || bytes[at] !== CONTINUATION) {
        while (at < end && bytes[at] !== LINE_FEED) at++;
        continue;
      }
      at += bytes[at + 1] === SPACE ? 2 : 1;
      while (joined[to - 1] === CARRIAGE_RETURN) to--;
      joined[to++] = LINE_FEED;
    }
    while (at < end && bytes[at] !== LINE_FEED) joined[to++] = bytes[at++]!;
  }
  while (from < to && (isBlank(joined[from]!) || joined[from] === LINE_FEED)) from++;
  while (to > from && (isBlank(joined[to - 1]!) || joined[to - 1] === LINE_FEED)) to--;
  return joined.subarray(from, to);
}

export const LONGEST_NAME_BYTES = 1024;

/** Reads lines as the attributes of a Schema. The index and the record parser are both sinks of it. */
export class Scanner {
  /** For the top level and each group: the spellings of names met so far, and what each means. */
  readonly #names: { spellings: ByteTable; meanings: (Attribute | undefined)[] }[] = [];

  /** Each record and group gets a serial number. This has, for each attribute, that of the last to give it a value. */
  readonly #lastSerial: Float64Array;
  #serial = 0;

  constructor(private readonly schema: Schema) {
    this.#lastSerial = new Float64Array(schema.all.length);
  }

  /** `bytes` must start at a boundary (see `nextBoundary`). */
  scan(bytes: Uint8Array, sink: ScanSink): void {
    const reader = new LineReader(bytes);
    const size = bytes.length;
    const groups: Attribute[] = [];
    const indents: number[] = [];
    const serials: number[] = [];
    const lastSerial = this.#lastSerial;
    let entrySerial = 0;
    let depth = 0;
    let entryStart = -1;
    let kind: EntryKind | undefined;
    let number = NO_NUMBER;
    // Lines under an unknown group must not be taken for attributes of the record.
    let skipDeeperThan = Number.MAX_SAFE_INTEGER;
    let afterMistake = false;
    let open: Attribute | undefined;
    let openLine = 0;
    let valueStart = 0;
    let valueEnd = 0;
    let continued = false;

    for (let line = 0, end = 0; ; line = end + 1) {
      const { textStart: at, width: indent, colon, first } = reader.read(line);
      end = reader.end;

      if (first === COMMENT && entryStart >= 0) continue;
      if (first === CONTINUATION && (open !== undefined || afterMistake)) {
        valueEnd = end;
        continued = true;
        continue;
      }
      afterMistake = false;
      if (open !== undefined) {
        while (!continued && valueEnd > valueStart && isBlank(bytes[valueEnd - 1]!)) valueEnd--;
        const length = valueEnd - valueStart;
        if (length > LIMITS.valueBytes && (!continued || isTooLong(bytes, valueStart, valueEnd))) {
          sink.mistake('too-long', openLine, open);
        } else {
          const owner = depth === 0 ? entrySerial : serials[depth - 1]!;
          if (length > 0 && !open.repeats && lastSerial[open.index] === owner) sink.mistake('repeated', openLine, open);
          if (length > 0) lastSerial[open.index] = owner;
          sink.value(open, valueStart, valueEnd, continued, openLine);
        }
        open = undefined;
      }

      const header = first === 0x25 && isHeaderAt(bytes, at);
      if (header || first === LINE_FEED) {
        if (kind !== undefined) sink.entry(kind, number, entryStart, Math.min(line, size));
        kind = undefined;
        entryStart = -1;
        if (line >= size) return;
        if (!header) continue;
      }
      if (entryStart < 0) {
        entryStart = skipMark(bytes, line);
        entrySerial = ++this.#serial;
        number = NO_NUMBER;
        depth = 0;
        skipDeeperThan = Number.MAX_SAFE_INTEGER;
      }
      if (header) {
        const read = readHeader(bytes, at, end);
        if (!read || read.overlong) sink.mistake('header', line, undefined);
        kind = read?.deleted ? 'deleted' : 'record';
        number = read?.number ?? NO_NUMBER;
        continue;
      }
      if (first === COMMENT || kind === 'deleted' || indent > skipDeeperThan) continue;

      let lineDepth = depth;
      while (lineDepth > 0 && indent <= indents[lineDepth - 1]!) lineDepth--;
      const parent = lineDepth === 0 ? undefined : groups[lineDepth - 1];
      const named = colon < end && colon > at && colon - at <= LONGEST_NAME_BYTES;
      const attribute = named ? this.#attribute(parent, reader) : undefined;
      valueStart = reader.valueStart;

      if (attribute === undefined) {
        const unknown = named && isName(decodeText(bytes, at, colon));
        sink.mistake(unknown ? 'unknown' : 'stray', line, parent);
        if (unknown) {
          depth = lineDepth;
          skipDeeperThan = valueStart >= end ? indent : Number.MAX_SAFE_INTEGER;
        }
        kind ??= 'loose';
        afterMistake = true;
        continue;
      }
      kind = 'record';
      depth = lineDepth;
      skipDeeperThan = Number.MAX_SAFE_INTEGER;
      if (attribute.type === 'group') {
        const owner = depth === 0 ? entrySerial : serials[depth - 1]!;
        if (!attribute.repeats && lastSerial[attribute.index] === owner) sink.mistake('repeated', line, attribute);
        lastSerial[attribute.index] = owner;
        sink.group(attribute, line);
        if (valueStart < end) sink.mistake('group-value', line, attribute);
        groups[depth] = attribute;
        indents[depth] = indent;
        serials[depth++] = ++this.#serial;
      } else {
        open = attribute;
        openLine = line;
        valueEnd = end;
        continued = false;
      }
    }
  }

  #attribute(group: Attribute | undefined, { bytes, view, textStart: start, colon: end }: LineReader) {
    const level = group === undefined ? 0 : group.index + 1;
    this.#names[level] ??= { spellings: new ByteTable(), meanings: [] };
    const { spellings, meanings } = this.#names[level];
    const spelling = spellings.intern(view, start, end);
    if (spelling === meanings.length) meanings.push(this.schema.child(group, decodeText(bytes, start, end).trimEnd()));
    return meanings[spelling];
  }
}

function isTooLong(bytes: Uint8Array, start: number, end: number): boolean {
  return joinContinued(bytes, start, end).length > LIMITS.valueBytes;
}
