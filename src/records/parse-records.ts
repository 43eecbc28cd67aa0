import { utf8Bytes, utf8Text } from '../base/bytes.js';
import { groupBy } from '../base/group-by.js';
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

/** Groups and blank ones too, in the order of their lines. */
export function everyField(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => [field, ...everyField(field.fields)]);
}

/** For `sort`. */
export function bySchemaOrder(a: Instance, b: Instance): number {
  return a.attribute.index - b.attribute.index;
}

/** Up to this length, searching a list is quicker than making a map of it. */
export const SHORT_LIST = 48;

/** Gives the instances of each attribute that is asked for, without a pass over a long list for each. */
export function byAttribute<One extends Instance>(instances: readonly One[]): (attribute: Attribute) => readonly One[] {
  if (instances.length <= SHORT_LIST) return (attribute) => instances.filter((one) => one.attribute === attribute);
  const groups = groupBy(instances, ({ attribute }) => attribute);
  return (attribute) => groups.get(attribute) ?? [];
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

/** A part of a string keeps the whole in memory, so only a text as short as a record is decoded at once. */
const LONGEST_DECODED_AT_ONCE = 4096;

/** Decodes stretches of some bytes, in ascending order. One call of the decoder for all is much quicker than one each. */
function stretchDecoder(bytes: Uint8Array): (start: number, end: number) => string {
  const text = bytes.length <= LONGEST_DECODED_AT_ONCE ? utf8Text(bytes) : undefined;
  if (text === undefined || text.includes('\ufffd')) return (start, end) => decodeText(bytes, start, end);
  if (text.length === bytes.length) return (start, end) => text.slice(start, end);
  let [byte, unit] = [0, 0];
  const unitAt = (place: number) => {
    // A continuation byte starts no character, and a character of four bytes is two units.
    for (; byte < place; byte++) if (bytes[byte]! >> 6 !== 2) unit += bytes[byte]! >= 0xf0 ? 2 : 1;
    return unit;
  };
  return (start, end) => text.slice(unitAt(start), unitAt(end));
}

/** Those of every value. Only a group has a list of its own. */
const NO_FIELDS: Field[] = [];

class TreeSink implements ScanSink {
  readonly entries: Entry[] = [];
  #fields: Field[] = [];
  #mistakes: FoundMistake[] = [];
  /** The latest instance of each group, by its index. */
  readonly #groups: Field[] = [];

  readonly #decode: ReturnType<typeof stretchDecoder>;

  constructor(private readonly bytes: Uint8Array) {
    this.#decode = stretchDecoder(bytes);
  }

  group(attribute: Attribute, lineStart: number): void {
    this.#groups[attribute.index] = this.#add(attribute, '', lineStart, pastLine(this.bytes, lineStart));
  }

  value(attribute: Attribute, start: number, end: number, continued: boolean, lineStart: number): void {
    const { bytes } = this;
    const text = continued ? decodeText(joinContinued(bytes, start, end)) : this.#decode(start, end);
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
    const field = { attribute, text, fields: attribute.type === 'group' ? [] : NO_FIELDS, start, end };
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

/** The first entry of a text that is one record. Undefined if it has only comments, or nothing. */
export function parseRecord(schema: Schema, text: string | Uint8Array): Entry | undefined {
  return parseEntries(schema, typeof text === 'string' ? utf8Bytes(text) : text)[0];
}
