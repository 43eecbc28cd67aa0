import { allocateBytes, utf8Bytes } from '../../base/bytes.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { LINE_FEED } from '../lines.js';
import { parseRecord } from '../parse-records.js';
import { faultsIn } from '../rules.js';
import { Scanner, type ScanSink } from '../scanner.js';
import type { Mapping, Source } from './mapping.js';

const [SPACE, COLON] = [0x20, 0x3a];

/** An attribute whose lines stay where they are, and how many values of it have come through. */
export interface Staying {
  readonly source: Source;
  readonly name: Uint8Array;
  /** Set if it differs. */
  readonly newName: Uint8Array | undefined;
  values: number;
  records: number;
  lastRecord: number;
}

/** The named lines of one record. It is used again for each, so only the first `count` of its lists mean anything. */
class Lines implements ScanSink {
  readonly attributes: Attribute[] = [];
  readonly starts: number[] = [];
  /** Of the values; for a group, the start of its line. */
  readonly valueStarts: number[] = [];
  readonly valueEnds: number[] = [];
  count = 0;
  #entries = 0;
  #hasMistake = false;
  readonly #scanner: Scanner;

  constructor(schema: Schema) {
    this.#scanner = new Scanner(schema);
  }

  /** Tells whether the text is one record, all of whose lines the Schema has a place for. */
  read(text: Uint8Array): boolean {
    this.count = this.#entries = 0;
    this.#hasMistake = false;
    this.#scanner.scan(text, this);
    return this.#entries === 1 && !this.#hasMistake;
  }

  group(attribute: Attribute, lineStart: number): void {
    this.value(attribute, lineStart, lineStart, false, lineStart);
  }

  value(attribute: Attribute, start: number, end: number, _continued: boolean, lineStart: number): void {
    this.attributes[this.count] = attribute;
    this.starts[this.count] = lineStart;
    this.valueStarts[this.count] = start;
    this.valueEnds[this.count++] = end;
  }

  mistake(): void {
    this.#hasMistake = true;
  }

  entry(): void {
    this.#entries++;
  }
}

function readDatesAlike({ before: { definition: old }, after: { definition } }: Mapping): boolean {
  return old.dateOrder === definition.dateOrder && old.yearsFrom === definition.yearsFrom;
}

/** Whether the new Schema asks nothing of a value, or of a record, that the old one did not. */
function asksNoMore(mapping: Mapping): boolean {
  const carried = mapping.before.all.filter((attribute) => mapping.targetOf(attribute));
  const sources = new Map(carried.map((attribute) => [mapping.targetOf(attribute), attribute]));
  const isAsLenient = (target: Attribute) => {
    const source = sources.get(target);
    if (!source) return !target.required;
    const hasSameChoices = JSON.stringify(source.choices) === JSON.stringify(target.choices);
    const hasSameHome = (source.parent && mapping.targetOf(source.parent)) === target.parent;
    return source.type === target.type && hasSameChoices && (!target.required || (source.required && hasSameHome));
  };
  return sources.size === carried.length && mapping.after.all.every(isAsLenient);
}

/**
 * The short way for a record in which, at most, some names change. That is most records in most changes of Schema.
 * It gives what `migrateRecord` would, and leaves to that every record about which there could be something to say.
 */
export class InPlaceMigration {
  /** By the index of the old attribute, once it has been met. Null where its lines need the general way. */
  readonly #known: (Staying | null | undefined)[];
  readonly #names: readonly Uint8Array[];
  readonly #before: Lines;
  readonly #after: Lines;
  readonly #asksNoMore: boolean;
  /** For each line of the record at hand, where its name starts. */
  readonly #nameStarts: number[] = [];
  #serial = 0;

  constructor(private readonly mapping: Mapping) {
    this.#known = mapping.before.all.map(() => undefined);
    this.#names = mapping.before.all.map(({ name }) => utf8Bytes(name));
    this.#before = new Lines(mapping.before);
    this.#after = new Lines(mapping.after);
    this.#asksNoMore = asksNoMore(mapping);
  }

  get kept(): Staying[] {
    return this.#known.filter((staying): staying is Staying => Boolean(staying?.values));
  }

  /** Takes a record's text in UTF-8, and gives the very same bytes if nothing changes. Undefined leaves it to the general way. */
  migrate(text: Uint8Array): Uint8Array | undefined {
    const lines = this.#before;
    if (!lines.read(text)) return undefined;
    let growth = 0;
    let isRenamed = false;
    for (let line = 0; line < lines.count; line++) {
      const staying = this.#stayingAt(text, line);
      if (!staying) return undefined;
      if (!staying.newName) continue;
      isRenamed = true;
      growth += staying.newName.length - staying.name.length;
    }
    const migrated = isRenamed ? this.#renamed(text, text.length + growth) : text;
    if (!this.#readsBack(migrated) || (!this.#asksNoMore && this.#hasFaults(migrated))) return undefined;
    this.#count();
    return migrated;
  }

  /** Only for a line that has its value, and the name as the Schema spells it. */
  #stayingAt(text: Uint8Array, line: number): Staying | null {
    const { attributes, starts, valueStarts } = this.#before;
    const attribute = attributes[line]!;
    if (attribute.type !== 'group' && text[valueStarts[line]!] === LINE_FEED) return null;
    const name = this.#names[attribute.index]!;
    let at = starts[line]!;
    while (text[at] === SPACE) at++;
    this.#nameStarts[line] = at;
    for (let place = 0; place < name.length; place++) if (text[at + place] !== name[place]) return null;
    if (text[at + name.length] !== COLON) return null;
    if (this.#known[attribute.index] === undefined) this.#known[attribute.index] = this.#judge(attribute);
    return this.#known[attribute.index]!;
  }

  #judge(attribute: Attribute): Staying | null {
    const { mapping } = this;
    const isGroup = attribute.type === 'group';
    const group = attribute.parent && this.#known[attribute.parent.index]!.source;
    const source = mapping.interpret(group, attribute.name, !isGroup);
    const { target } = source;
    if (!target || source.attribute !== attribute || source.drop) return null;
    if (target.parent !== group?.target || isGroup !== (target.type === 'group')) return null;
    if (target.unique && !attribute.unique) return null;
    if ([attribute.type, target.type].includes('date') && !readDatesAlike(mapping)) return null;
    const newName = source.respelt ? utf8Bytes(target.name) : undefined;
    return { source, name: this.#names[attribute.index]!, newName, values: 0, records: 0, lastRecord: 0 };
  }

  #renamed(text: Uint8Array, length: number): Uint8Array {
    const { attributes, count } = this.#before;
    const renamed = allocateBytes(length);
    let [from, to] = [0, 0];
    for (let line = 0; line < count; line++) {
      const { name, newName } = this.#known[attributes[line]!.index]!;
      if (!newName) continue;
      const start = this.#nameStarts[line]!;
      renamed.set(text.subarray(from, start), to);
      renamed.set(newName, to + start - from);
      to += start - from + newName.length;
      from = start + name.length;
    }
    renamed.set(text.subarray(from), to);
    return renamed;
  }

  /** Whether the new Schema finds each value under its target, and just where it was put. */
  #readsBack(migrated: Uint8Array): boolean {
    const [before, after] = [this.#before, this.#after];
    if (!after.read(migrated) || after.count !== before.count) return false;
    for (let line = 0, shift = 0; line < before.count; line++) {
      const { source, name, newName = name } = this.#known[before.attributes[line]!.index]!;
      if (after.attributes[line] !== source.target) return false;
      shift += newName.length - name.length;
      if (source.opens) continue;
      if (after.valueStarts[line] !== before.valueStarts[line]! + shift) return false;
      if (after.valueEnds[line] !== before.valueEnds[line]! + shift) return false;
    }
    return true;
  }

  #hasFaults(migrated: Uint8Array): boolean {
    const { after } = this.mapping;
    return faultsIn(after, after.attributes, parseRecord(after, migrated)!.fields).length > 0;
  }

  #count(): void {
    const { attributes, count } = this.#before;
    this.#serial++;
    for (let line = 0; line < count; line++) {
      const staying = this.#known[attributes[line]!.index]!;
      if (staying.source.opens) continue;
      staying.values++;
      if (staying.lastRecord !== this.#serial) staying.records++;
      staying.lastRecord = this.#serial;
    }
  }
}
