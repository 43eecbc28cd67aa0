import { utf8Text } from '../../base/bytes.js';
import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { checkedNumber } from '../../keywords/build/number-records.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import { withMarkOf, withNewMark } from '../../records/identity.js';
import { InputReader, type RecordInput } from '../../records/input.js';
import { type Entry, type Instance, parseRecord } from '../../records/parse-records.js';
import { patchedBytes } from '../../records/patch.js';
import { type Fault, faultsIn, isMisfit, newFaults, withDatesResolved, withDefaults } from '../../records/rules.js';
import { type StoredRecord, versionOf } from '../../records/stored-record.js';
import { type TextValues, textValuesOf } from '../../records/values.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { hasType } from '../../schema/schema.js';
import { isSetUpForGit } from '../git/attributes.js';
import type { ChangeSet } from './change-set.js';
import { refusal } from './refusal.js';
import type { StabilizeOptions } from './saving/save.js';
import { refuseManyAttributes, refuseManyValues } from './size-limits.js';
import type { ChangeOptions, OwnTransaction } from './transaction.js';
import { UniqueValues } from './unique-values.js';

/** The number that a record asks for with `_id`, if it does. */
export function askedNumber(record: RecordInput): number | undefined {
  const asked = record?._id ?? undefined;
  if (asked === undefined) return undefined;
  const id = typeof asked === 'object' || asked === '' ? Number.NaN : Number(asked);
  if (Number.isInteger(id) && id >= 0 && id <= LIMITS.recordNumber) return id;
  throw refusal('New record', undefined, [
    { message: `_id must be a whole number up to ${LIMITS.recordNumber}, but is ${asked}` },
  ]);
}

export function numberTaken(id: number): QdbError {
  return new QdbError('conflict', `There is a record ${id} already. Leave _id out to get a fresh number.`);
}

interface OpenRecord {
  readonly id: number;
  readonly bytes: Buffer;
  readonly entry: Entry;
}

export interface BatchMode {
  /** Stores a value that is not the number or date that its attribute wants, rather than refusing it. */
  readonly keepsMisfits?: boolean | undefined;
  /** Likewise a new link that leads nowhere. */
  readonly keepsBrokenLinks?: boolean | undefined;
}

/** Checks changes against the Schema, and gathers them in a change set. It takes one call at a time. */
export class Batch implements OwnTransaction {
  readonly schema: Schema;
  readonly unique: UniqueValues;
  /** Set it to merge the pending files into `Stable`, however small the batch. */
  stabilize: StabilizeOptions | undefined;
  /** Set if it reverses an operation of that time. It `isExact` if that returns the relation to a state that it was in. */
  takesBack: { readonly time: string; readonly isExact: boolean } | undefined;
  /** Set it on another relation's batch if the write's own report says what happens there. */
  isReported = false;
  readonly #hasDates: boolean;
  readonly #hasDefaults: boolean;
  /** Records get the marks by which a merge in git knows them. */
  readonly #marks: boolean;

  constructor(
    readonly changes: ChangeSet,
    readonly mode: BatchMode,
  ) {
    this.schema = changes.snapshot.schema;
    this.#marks = isSetUpForGit(changes.snapshot.survey.folder);
    this.unique = new UniqueValues(changes);
    this.#hasDates = hasType(this.schema, 'date');
    this.#hasDefaults = this.schema.all.some(({ defaultValues }) => defaultValues.length > 0);
  }

  /** The records have to be put to suit it. */
  replaceSchema(schema: Schema): void {
    const { changes } = this;
    refuseManyAttributes(schema, this.schema);
    changes.schemaAfter = schema;
    if (schema.text === this.schema.text) return;
    changes.schema = { before: this.schema.text, after: schema.text };
    if (changes.snapshot.unnumberedCount > 0) this.stabilize ??= {};
  }

  async add(record: RecordInput): Promise<number> {
    const asked = askedNumber(record);
    if (asked !== undefined && this.changes.recordAfter(asked)) throw numberTaken(asked);
    const reader = new InputReader(this.schema);
    return this.insert(await this.completed(reader.instances(record)), reader.faults, asked);
  }

  async change(id: number, changes: RecordInput, options: ChangeOptions = {}): Promise<void> {
    return this.#change(this.#entryOf(id, this.#expected(id, options)), changes);
  }

  async changeFrom(
    id: number,
    names: ReadonlySet<string>,
    changesTo: (values: TextValues) => RecordInput,
    options: ChangeOptions,
  ): Promise<void> {
    const record = this.#entryOf(id, this.#expected(id, options));
    const values = textValuesOf(record.entry.fields.filter(({ attribute }) => names.has(attribute.name)));
    return this.#change(record, changesTo(values));
  }

  async #change(record: OpenRecord, changes: RecordInput): Promise<void> {
    const reader = new InputReader(this.schema);
    const named = reader.named(changes);
    const given: Instance[] = [];
    for (const instances of named.values()) for (const instance of instances) given.push(instance);
    const instances = this.#hasDates ? await withDatesResolved(given, record.entry.fields) : given;
    this.revise(record, new Set(named.keys()), instances, reader.faults);
  }

  async delete(id: number, options: ChangeOptions = {}): Promise<void> {
    this.#expected(id, options);
    this.changes.delete(id);
  }

  async get(id: number): Promise<StoredRecord | undefined> {
    return this.changes.recordAfter(id);
  }

  /** A new record's values, with defaults and with dates resolved. */
  async completed(given: readonly Instance[], keepBlanks = false): Promise<readonly Instance[]> {
    const instances = this.#hasDefaults ? withDefaults(this.schema.attributes, given, keepBlanks) : given;
    return this.#hasDates ? withDatesResolved(instances) : instances;
  }

  freshNumber(): number {
    return checkedNumber(this.changes.nextNumber);
  }

  /** Checks and stores a new record. `faults` are those found in reading it. */
  insert(instances: readonly Instance[], faults: readonly Fault[], asked?: number): number {
    const all = this.#refused(faultsIn(this.schema, this.schema.attributes, instances, undefined, [...faults]));
    if (all.length > 0) throw refusal('New record', undefined, all);
    const id = asked ?? this.freshNumber();
    this.put(id, formatHeader(id) + formatInstances(instances), instances);
    return id;
  }

  /** A record that is there, ready for `revise`. */
  open(id: number): OpenRecord {
    return this.#entryOf(id, this.changes.bytesAfter(id));
  }

  #entryOf(id: number, bytes: Buffer): OpenRecord {
    return { id, bytes, entry: parseRecord(this.schema, bytes)! };
  }

  /** Gives some top-level attributes these instances, checking only them. Tells whether that changed the record. */
  revise(
    { id, bytes, entry }: OpenRecord,
    attributes: ReadonlySet<Attribute>,
    instances: readonly Instance[],
    faults: readonly Fault[],
  ): boolean {
    const after = this.#refused(faultsIn(this.schema, attributes, instances));
    const fresh = after.length > 0 ? newFaults(faultsIn(this.schema, attributes, entry.fields), after) : after;
    if (faults.length + fresh.length > 0) throw refusal(`Record ${id}`, id, [...faults, ...fresh]);
    const changes = new Map<Attribute, Instance[]>();
    for (const attribute of attributes) changes.set(attribute, []);
    for (const instance of instances) changes.get(instance.attribute)!.push(instance);
    const patched = patchedBytes(bytes, entry, changes);
    if (bytes.equals(patched)) return false;
    this.put(id, patched, instances, entry.fields);
    return true;
  }

  /** Stores a text that has been checked, and that brings in `instances`. Without `before` it is a new record. */
  put(id: number, text: string | Uint8Array, instances: readonly Instance[], before?: readonly Instance[]): void {
    refuseManyValues(this.changes.schemaAfter, id, text, before);
    this.changes.put(id, this.#marks ? this.#marked(id, text, before === undefined) : text);
    this.unique.claim(id, instances, before);
  }

  #marked(id: number, given: string | Uint8Array, isNew: boolean): string {
    const text = typeof given === 'string' ? given : utf8Text(given);
    return isNew ? withNewMark(text, id) : withMarkOf(this.changes.textAfter(id), text);
  }

  #refused(faults: Fault[]): Fault[] {
    return this.mode.keepsMisfits ? faults.filter((fault) => !isMisfit(this.schema, fault)) : faults;
  }

  /** The text of a record that must be there, and in that version if one is given. */
  #expected(id: number, { version }: ChangeOptions): Buffer {
    const bytes = this.changes.bytesAfter(id);
    if (bytes.length > 0 && (version === undefined || version === versionOf(bytes))) return bytes;
    if (version === undefined)
      throw new QdbError('not-found', `There is no record ${id}.`, {
        problems: [{ id, message: 'There is no such record' }],
      });
    const message = `Someone else has ${bytes.length > 0 ? 'changed' : 'deleted'} it since it was read`;
    throw new QdbError('conflict', `Record ${id}: ${message}. Read it again, and repeat the change.`, {
      problems: [{ id, message }],
    });
  }
}
