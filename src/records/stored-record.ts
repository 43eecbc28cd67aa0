import { utf8Bytes } from '../base/bytes.js';
import { hexFingerprint } from '../base/hashing.js';
import type { Schema } from '../schema/schema.js';
import { typedValue } from '../schema/values.js';
import { decodeText, plainLines } from './encoding.js';
import { formatHeader } from './format-record.js';
import { isHeaderAt, LINE_FEED, readHeader } from './lines.js';
import { type Field, parseRecord } from './parse-records.js';
import { type TextValues, type TypedValues, textValuesOf, treeOf } from './values.js';

/** A record of a relation. */
export interface StoredRecord {
  readonly id: number;
  /** Its values, typed: `record.Year` is a number. A mistyped value stays text. */
  readonly record: TypedValues;
  /** The same shape, with every value as the text that is stored. */
  readonly values: TextValues;
  /** Its lines from the `%0` line on, comments and mistakes included, each ended by a line feed. */
  readonly text: string;
  /** Changes whenever its text does. */
  readonly version: string;
}

/** An entry's lines under this number. A malformed `%0` line becomes a comment, so that it is not lost. */
export function numberedText(lines: string, id: number): string {
  const text = lines.endsWith('\n') ? lines : `${lines}\n`;
  const header = formatHeader(id);
  if (text.startsWith(header)) return text;
  const firstEnd = text.indexOf('\n') + 1;
  const first = utf8Bytes(text.slice(0, firstEnd - 1).replace(/^[ \t\r]+/, ''));
  if (!isHeaderAt(first, 0)) return header + text;
  const read = readHeader(first, 0, first.length);
  if (!read || read.overlong) return `${formatHeader(id, read?.deleted)}# ${text}`;
  return read.number === id ? text : formatHeader(id, read.deleted) + text.slice(firstEnd);
}

/** The lines below the `%0` line. */
export function withoutHeader(numbered: string): string {
  return numbered.slice(numbered.indexOf('\n') + 1);
}

/** Blind to the `%0` line, the encoding and line ends, none of which is a change to what a record says. */
export function versionOf(numbered: string | Uint8Array): string {
  if (typeof numbered === 'string') return hexFingerprint(withoutHeader(numbered));
  return hexFingerprint(numbered.subarray(numbered.indexOf(LINE_FEED) + 1));
}

/** Reads each part when it is first asked for, since most callers want only one. */
export class LazyRecord implements StoredRecord {
  readonly #schema: Schema;
  readonly #bytes: Uint8Array;
  #fields: readonly Field[] | undefined;
  #record: TypedValues | undefined;
  #values: TextValues | undefined;
  declare readonly distance?: number;
  declare readonly record: TypedValues;
  declare readonly values: TextValues;
  declare readonly text: string;
  declare readonly version: string;

  /** Put on each record, not on the class, so that spreading and `JSON.stringify` see them. */
  static readonly #parts = Object.entries<{ enumerable: true; get(this: LazyRecord): unknown }>({
    record: {
      enumerable: true,
      get() {
        this.#record ??= treeOf(this.#parsed(), typedValue);
        return this.#record;
      },
    },
    values: {
      enumerable: true,
      get() {
        this.#values ??= textValuesOf(this.#parsed());
        return this.#values;
      },
    },
    text: {
      enumerable: true,
      get() {
        return numberedText(plainLines(decodeText(this.#bytes)), this.id);
      },
    },
    version: {
      enumerable: true,
      get() {
        return versionOf(this.text);
      },
    },
  });

  constructor(
    schema: Schema,
    readonly id: number,
    bytes: Uint8Array,
    distance?: number,
  ) {
    this.#schema = schema;
    this.#bytes = bytes;
    if (distance !== undefined) this.distance = distance;
    // One at a time takes half as long as `defineProperties`.
    for (const part of LazyRecord.#parts) Object.defineProperty(this, part[0], part[1]);
  }

  [Symbol.for('nodejs.util.inspect.custom')](): object {
    return { ...this };
  }

  #parsed(): readonly Field[] {
    this.#fields ??= parseRecord(this.#schema, this.#bytes)?.fields ?? [];
    return this.#fields;
  }
}
