import { isUtf8, NO_BYTES, utf8Bytes } from '../../base/bytes.js';
import { MIB } from '../../base/limits.js';
import { type EntryKind, joinContinued, LONGEST_NAME_BYTES, Scanner, type ScanSink } from '../../records/scanner.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { DELETED, FAULTY, LOOSE } from '../layout.js';
import { CollectedColumn } from './collected-column.js';
import { Kernel, KernelList } from './kernel/kernel.js';
import { ValueReader } from './value-reader.js';

/** A larger block is not worth a copy in the kernel, and might hold a value that is too long. */
const LARGEST_PLAIN_BLOCK = MIB;

/** Gathers the records of one segment, keeping each distinct value once. The kernel reads the plain ones by itself. */
export class Collector implements ScanSink {
  readonly kernel = new Kernel();
  readonly columns: CollectedColumn[] = [];
  readonly starts = this.#entryList(0);
  readonly lengths = this.#entryList(1);
  readonly numbers = this.#entryList(2);
  readonly flags = this.#entryList(3);
  readonly reader: ValueReader;
  readonly #scanner: Scanner;
  /** What the kernel has left of the block, and where that begins. */
  #rest = NO_BYTES;
  #restStart = 0;
  #faulty = 0;

  constructor(readonly schema: Schema) {
    for (const attribute of schema.all) this.#addColumn(attribute);
    this.reader = new ValueReader(schema, this.kernel);
    this.#scanner = new Scanner(schema);
  }

  get size(): number {
    return this.flags.length;
  }

  /** Gives whether the bytes are valid UTF-8. */
  addBlock(bytes: Uint8Array): boolean {
    const { run } = this.kernel;
    const staged = bytes.length > LARGEST_PLAIN_BLOCK ? undefined : this.kernel.stage(bytes);
    const isValid = staged === undefined ? isUtf8(bytes) : run.isUtf8(staged, bytes.length) === 1;
    this.#restStart = staged === undefined ? 0 : run.addPlainRecords(staged, bytes.length);
    this.#rest = bytes.subarray(this.#restStart);
    if (this.#rest.length > 0) this.#scanner.scan(this.#rest, this);
    for (const attribute of this.schema.all) this.reader.catchUp(attribute, this.columns[attribute.index]!);
    return isValid;
  }

  group(attribute: Attribute): void {
    this.kernel.run.addGroup(this.columns[attribute.index]!.address);
  }

  value(attribute: Attribute, start: number, end: number, continued: boolean): void {
    if (start >= end) return;
    const bytes = continued ? joinContinued(this.#rest, start, end) : this.#rest.subarray(start, end);
    this.kernel.run.addValue(this.columns[attribute.index]!.address, this.kernel.stage(bytes), bytes.length);
  }

  mistake(): void {
    this.#faulty = FAULTY;
  }

  entry(kind: EntryKind, number: number, start: number, end: number): void {
    const flags = (kind === 'record' ? 0 : kind === 'deleted' ? DELETED : LOOSE) | this.#faulty;
    this.kernel.run.addEntry(this.#restStart + start, end - start, number, flags);
    this.#faulty = 0;
  }

  #entryList(which: number): KernelList {
    return new KernelList(this.kernel, this.kernel.run.entryList(which));
  }

  #addColumn(attribute: Attribute): void {
    const { run } = this.kernel;
    const { parent, type, repeats, name } = attribute;
    const group = parent ? this.columns[parent.index]!.address : run.topColumn();
    const address = run.addColumn(group, Number(type === 'group'), Number(repeats));
    this.columns.push(new CollectedColumn(this.kernel, address));
    const spelling = utf8Bytes(name);
    if (spelling.length <= LONGEST_NAME_BYTES && this.schema.child(parent, name) === attribute)
      run.nameColumn(address, this.kernel.stage(spelling), spelling.length);
  }
}
