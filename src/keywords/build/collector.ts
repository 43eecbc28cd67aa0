import { NO_BYTES, viewOf } from '../../base/bytes.js';
import { NumberList } from '../../base/number-list.js';
import { type EntryKind, joinContinued, Scanner, type ScanSink } from '../../records/scanner.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { DELETED, FAULTY, LOOSE } from '../layout.js';
import { CollectedColumn } from './collected-column.js';
import { ValueReader } from './value-reader.js';

/** Gathers the records of one segment into typed arrays, keeping each distinct value once. */
export class Collector implements ScanSink {
  readonly columns: CollectedColumn[];
  readonly starts = new NumberList();
  readonly lengths = new NumberList();
  readonly numbers = new NumberList();
  readonly flags = new NumberList();
  readonly reader: ValueReader;
  readonly #scanner: Scanner;
  #bytes: Uint8Array = NO_BYTES;
  #view = viewOf(this.#bytes);
  #faulty = 0;

  constructor(readonly schema: Schema) {
    this.columns = schema.all.map(() => new CollectedColumn());
    this.reader = new ValueReader(schema);
    this.#scanner = new Scanner(schema);
  }

  get size(): number {
    return this.flags.length;
  }

  addBlock(bytes: Uint8Array): void {
    this.#bytes = bytes;
    this.#view = viewOf(bytes);
    this.#scanner.scan(bytes, this);
    for (const attribute of this.schema.all) this.reader.catchUp(attribute, this.columns[attribute.index]!);
  }

  group(attribute: Attribute): void {
    this.columns[attribute.index]!.waiting = true;
  }

  value(attribute: Attribute, start: number, end: number, continued: boolean): void {
    let view = this.#view;
    if (continued) {
      view = viewOf(joinContinued(this.#bytes, start, end));
      start = 0;
      end = view.byteLength;
    }
    if (start === end) return;
    const column = this.columns[attribute.index]!;
    column.values.push(column.distinct.intern(view, start, end));
    column.records.push(this.flags.length);
    if (attribute.parent !== undefined) column.owners.push(this.#instanceOf(attribute.parent));
  }

  mistake(): void {
    this.#faulty = FAULTY;
  }

  entry(kind: EntryKind, number: number, start: number, end: number): void {
    this.starts.push(start);
    this.lengths.push(end - start);
    this.numbers.push(number);
    this.flags.push((kind === 'record' ? 0 : kind === 'deleted' ? DELETED : LOOSE) | this.#faulty);
    this.#faulty = 0;
  }

  #instanceOf(group: Attribute): number {
    const column = this.columns[group.index]!;
    if (column.waiting) {
      column.owners.push(group.parent === undefined ? this.flags.length : this.#instanceOf(group.parent));
      column.waiting = false;
    }
    return column.owners.length - 1;
  }
}
