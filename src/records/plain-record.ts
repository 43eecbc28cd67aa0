import { utf8Bytes } from '../base/bytes.js';
import type { Schema } from '../schema/schema.js';
import { formatHeader } from './format-record.js';
import { isPlainObject, type RecordInput } from './input.js';
import { LINE_FEED } from './lines.js';

/** Far below the limits on a value's length and on the number of values, so that neither needs checking. */
const MOST_BYTES = 256 * 1024;
const SPACE = 0x20;

/**
 * The short way from an input to its text, for a record such as a table's row gives: no groups, the Schema's own names
 * in its order, and trimmed texts of one line. It writes what `InputReader` and `formatInstances` would.
 */
export class PlainRecordWriter {
  readonly #lines = new Map<string, { index: number; start: Uint8Array }>();
  readonly #bytes = new Uint8Array(MOST_BYTES);

  constructor({ attributes }: Schema) {
    for (const { name, index, type } of attributes) {
      if (type !== 'group') this.#lines.set(name, { index, start: utf8Bytes(`${name}: `) });
    }
  }

  /** The text in UTF-8, which lasts until the next call. Undefined if the record is not plain. */
  write(id: number, input: RecordInput): Uint8Array | undefined {
    if (!isPlainObject(input)) return undefined;
    const header = formatHeader(id);
    for (let at = 0; at < header.length; at++) this.#bytes[at] = header.charCodeAt(at);
    let end = header.length;
    let previous = -1;
    for (const name in input) {
      if (name === '_id') continue;
      const line = this.#lines.get(name);
      const given = input[name];
      if (!line || line.index < previous || !Object.hasOwn(input, name)) return undefined;
      previous = line.index;
      if (!Array.isArray(given)) end = this.#addLine(end, line.start, given);
      else for (let at = 0; at < given.length && end > 0; at++) end = this.#addLine(end, line.start, given[at]);
      if (end === 0) return undefined;
    }
    return this.#bytes.subarray(0, end);
  }

  /** Gives the new end, or 0 if the value is not plain. */
  #addLine(from: number, start: Uint8Array, text: unknown): number {
    if (typeof text !== 'string' || text === '') return 0;
    const { length } = text;
    if (from + start.length + length * 3 >= MOST_BYTES) return 0;
    if (text.charCodeAt(0) === SPACE || text.charCodeAt(length - 1) === SPACE) return 0;
    const bytes = this.#bytes;
    let to = from;
    for (let at = 0; at < start.length; at++) bytes[to++] = start[at]!;
    for (let at = 0; at < length; at++) {
      const code = text.charCodeAt(at);
      if (code >= SPACE && code < 0x80) bytes[to++] = code;
      else if (code < SPACE || (code >= 0xd800 && code < 0xe000)) return 0;
      else {
        if (code >= 0x800) bytes[to++] = 0xe0 | (code >> 12);
        bytes[to++] = code >= 0x800 ? 0x80 | ((code >> 6) & 0x3f) : 0xc0 | (code >> 6);
        bytes[to++] = 0x80 | (code & 0x3f);
      }
    }
    bytes[to++] = LINE_FEED;
    return to;
  }
}
