import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { checkedNumber } from '../../keywords/build/number-records.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { decodeText, plainLines } from '../../records/encoding.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import { InputReader, type RecordInput } from '../../records/input.js';
import { type Entry, type Instance, parseEntries } from '../../records/parse-records.js';
import { patchRecord } from '../../records/patch.js';
import { type Fault, faultsIn, newFaults, withDatesResolved, withDefaults } from '../../records/rules.js';
import { LazyRecord, numberedText, type StoredRecord } from '../../records/stored-record.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import type { Spill } from '../../store/spill.js';
import { refusal } from './refusal.js';
import { UniqueValues } from './unique-values.js';

export interface ChangeOptions {
  /** The `version` of the record as it was read. If it has changed since, the change is refused as a `conflict`. */
  readonly version?: string;
}

/**
 * A batch of changes, which takes effect as a whole when its function returns. A call that is refused
 * changes nothing, and the batch may go on. `unique` is checked at the end.
 */
export interface Transaction {
  /** The Schema that the batch is checked against. */
  readonly schema: Schema;
  /** Adds a record, and gives its number. `_id` asks for a certain number, which must be free. */
  add(record: RecordInput): Promise<number>;
  /** Replaces the attributes that are named; null removes one. All other lines stay as they are. */
  change(id: number, changes: RecordInput, options?: ChangeOptions): Promise<void>;
  delete(id: number, options?: ChangeOptions): Promise<void>;
  /** A record as the batch has left it so far. */
  get(id: number): Promise<StoredRecord | undefined>;
}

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

/** Where a batch keeps its new texts. */
export type Edits = Pick<Spill, 'has' | 'get' | 'set'>;

interface OpenRecord {
  readonly id: number;
  readonly text: string;
  readonly bytes: Buffer;
  readonly entry: Entry;
}

export class Batch implements Transaction {
  readonly schema: Schema;
  readonly unique: UniqueValues;
  nextNumber: number;
  #open = true;
  readonly #hasDates: boolean;
  readonly #hasDefaults: boolean;
  /** Calls that the caller did not wait for still run one after another. */
  #latest: Promise<unknown> = Promise.resolve();

  constructor(
    readonly snapshot: Snapshot,
    readonly edits: Edits,
  ) {
    this.schema = snapshot.schema;
    this.nextNumber = snapshot.nextNumber;
    this.unique = new UniqueValues(snapshot, edits);
    this.#hasDates = this.schema.all.some(({ type }) => type === 'date');
    this.#hasDefaults = this.schema.all.some(({ defaultValues }) => defaultValues.length > 0);
  }

  add(record: RecordInput): Promise<number> {
    return this.#inTurn(async () => {
      const asked = askedNumber(record);
      if (asked !== undefined && this.current(asked)) throw numberTaken(asked);
      const reader = new InputReader(this.schema);
      return this.insert(await this.completed(reader.instances(record)), reader.faults, asked);
    });
  }

  change(id: number, changes: RecordInput, options: ChangeOptions = {}): Promise<void> {
    return this.#inTurn(async () => {
      this.#expect(id, options);
      const record = this.open(id);
      const reader = new InputReader(this.schema);
      const named = reader.named(changes);
      const given = [...named.values()].flat();
      const instances = this.#hasDates ? await withDatesResolved(given, record.entry.fields) : given;
      this.revise(record, new Set(named.keys()), instances, reader.faults);
    });
  }

  delete(id: number, options: ChangeOptions = {}): Promise<void> {
    return this.#inTurn(() => {
      this.#expect(id, options);
      this.remove(id);
    });
  }

  get(id: number): Promise<StoredRecord | undefined> {
    return this.#inTurn(() => this.current(id));
  }

  // The steps below take effect at once. They are for the library's own batches, which make one call at a time.

  current(id: number): StoredRecord | undefined {
    const bytes = this.#bytesOf(id);
    return bytes && new LazyRecord(this.schema, id, bytes);
  }

  /** A new record's values, with defaults and with dates resolved. */
  async completed(given: readonly Instance[], keepBlanks = false): Promise<readonly Instance[]> {
    const instances = this.#hasDefaults ? withDefaults(this.schema.attributes, given, keepBlanks) : given;
    return this.#hasDates ? withDatesResolved(instances) : instances;
  }

  freshNumber(): number {
    return checkedNumber(this.nextNumber);
  }

  /** Checks and stores a new record. `faults` are those found in reading it. */
  insert(instances: readonly Instance[], faults: readonly Fault[], asked?: number): number {
    const all = faultsIn(this.schema, this.schema.attributes, instances, undefined, [...faults]);
    if (all.length > 0) throw refusal('New record', undefined, all);
    const id = asked ?? this.freshNumber();
    this.put(id, formatHeader(id) + formatInstances(instances), instances);
    return id;
  }

  /** A record that is there, ready for `revise`. */
  open(id: number): OpenRecord {
    const text = numberedText(plainLines(decodeText(this.#bytesOf(id)!)), id);
    const bytes = Buffer.from(text);
    return { id, text, bytes, entry: parseEntries(this.schema, bytes)[0]! };
  }

  /** Gives some top-level attributes these instances, checking only them. Tells whether that changed the record. */
  revise(
    { id, text, bytes, entry }: OpenRecord,
    attributes: ReadonlySet<Attribute>,
    instances: readonly Instance[],
    faults: readonly Fault[],
  ): boolean {
    const after = faultsIn(this.schema, attributes, instances);
    const fresh = after.length > 0 ? newFaults(faultsIn(this.schema, attributes, entry.fields), after) : after;
    if (faults.length + fresh.length > 0) throw refusal(`Record ${id}`, id, [...faults, ...fresh]);
    const changes = new Map<Attribute, Instance[]>();
    for (const attribute of attributes) changes.set(attribute, []);
    for (const instance of instances) changes.get(instance.attribute)!.push(instance);
    const patched = patchRecord(bytes, entry, changes);
    if (patched !== text) this.put(id, patched, instances, entry.fields);
    return patched !== text;
  }

  /** Stores a text that has been checked, and that brings in `instances`. */
  put(id: number, text: string, instances: readonly Instance[], before?: readonly Instance[]): void {
    this.edits.set(id, text);
    this.nextNumber = Math.max(this.nextNumber, id + 1);
    this.unique.claim(id, instances, before);
  }

  remove(id: number): void {
    this.edits.set(id, null);
  }

  /** Waits for the calls under way, and refuses any more. */
  async close(): Promise<void> {
    this.#open = false;
    await this.#latest;
  }

  #inTurn<Result>(call: () => Result | Promise<Result>): Promise<Result> {
    if (!this.#open) {
      return Promise.reject(new QdbError('usage', 'This transaction has ended. Await each call inside its function.'));
    }
    const result = this.#latest.then(call);
    this.#latest = result.catch(() => undefined);
    return result;
  }

  #bytesOf(id: number): Uint8Array | undefined {
    const edited = this.edits.get(id);
    if (edited !== undefined) return edited ? Buffer.from(edited) : undefined;
    const slot = this.snapshot.slotOf(id);
    return slot === undefined ? undefined : this.snapshot.readEntry(slot);
  }

  #expect(id: number, { version }: ChangeOptions): StoredRecord {
    const record = this.current(id);
    if (record && (version === undefined || version === record.version)) return record;
    if (version === undefined)
      throw new QdbError('not-found', `There is no record ${id}.`, {
        problems: [{ id, message: 'There is no such record' }],
      });
    const message = `Someone else has ${record ? 'changed' : 'deleted'} it since it was read`;
    throw new QdbError('conflict', `Record ${id}: ${message}. Read it again, and repeat the change.`, {
      problems: [{ id, message }],
    });
  }
}
