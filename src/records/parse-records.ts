import type { Attribute, Schema } from '../schema/schema.js';
import { decodeText } from './encoding.js';
import { LINE_FEED, NO_NUMBER } from './lines.js';
import { type EntryKind, joinContinued, type Mistake, Scanner, type ScanSink } from './scanner.js';

/** One value of an attribute, or one instance of a group. */
export interface Instance {
  readonly attribute: Attribute;
  /** Empty for a group, and for a name with nothing after it. */
  readonly text: string;
  readonly fields: readonly Instance[];
  /** In a change: which of its attribute's instances it was before, counted from 1, where that is known. */
  readonly was?: number;
}

/** An instance and its lines: `start` and `end` are byte offsets of whole lines. */
export interface Field extends Instance {
  readonly fields: Field[];
  readonly start: number;
  end: number;
}

/** A name with no value, or a group with none in it, counts as absent. */
export function isPresent({ text, fields }: Instance): boolean {
  return text !== '' || fields.some(isPresent);
}

export interface FoundMistake {
  readonly mistake: Mistake;
  readonly start: number;
  readonly attribute: Attribute | undefined;
}

/** A record, or a paragraph of stray lines, with the place of everything in it. */
export interface Entry {
  readonly kind: EntryKind;
  readonly number: number | undefined;
  readonly start: number;
  readonly end: number;
  readonly fields: Field[];
  readonly mistakes: FoundMistake[];
}

/** Past the end of the line that `at` is on. */
export function pastLine(bytes: Uint8Array, at: number): number {
  return bytes.indexOf(LINE_FEED, at) + 1 || bytes.length;
}

class TreeSink implements ScanSink {
  readonly entries: Entry[] = [];
  #fields: Field[] = [];
  #mistakes: FoundMistake[] = [];
  /** The latest instance of each group, by its index. */
  readonly #groups: Field[] = [];

  constructor(private readonly bytes: Uint8Array) {}

  group(attribute: Attribute, lineStart: number): void {
    this.#groups[attribute.index] = this.#add(attribute, '', lineStart, pastLine(this.bytes, lineStart));
  }

  value(attribute: Attribute, start: number, end: number, continued: boolean, lineStart: number): void {
    const { bytes } = this;
    const text = continued ? decodeText(joinContinued(bytes, start, end)) : decodeText(bytes, start, end);
    this.#add(attribute, text, lineStart, bytes[end] === LINE_FEED ? end + 1 : pastLine(bytes, end));
  }

  mistake(mistake: Mistake, start: number, attribute: Attribute | undefined): void {
    this.#mistakes.push({ mistake, start, attribute });
  }

  entry(kind: EntryKind, number: number, start: number, end: number): void {
    const declared = number === NO_NUMBER ? undefined : number;
    this.entries.push({ kind, number: declared, start, end, fields: this.#fields, mistakes: this.#mistakes });
    this.#fields = [];
    this.#mistakes = [];
  }

  #add(attribute: Attribute, text: string, start: number, end: number): Field {
    const field = { attribute, text, fields: [], start, end };
    (attribute.parent ? this.#groups[attribute.parent.index]!.fields : this.#fields).push(field);
    for (let group = attribute.parent; group; group = group.parent) this.#groups[group.index]!.end = end;
    return field;
  }
}

const scanners = new WeakMap<Schema, Scanner>();

export function parseEntries(schema: Schema, bytes: Uint8Array): Entry[] {
  let scanner = scanners.get(schema);
  if (!scanner) {
    scanner = new Scanner(schema);
    scanners.set(schema, scanner);
  }
  const sink = new TreeSink(bytes);
  scanner.scan(bytes, sink);
  return sink.entries;
}
