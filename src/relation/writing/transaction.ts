import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { checkedNumber } from '../../keywords/build/number-records.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { formatHeader, formatInstances } from '../../records/format-record.js';
import { InputReader, type RecordInput } from '../../records/input.js';
import { parseEntries } from '../../records/parse-records.js';
import { patchRecord } from '../../records/patch.js';
import { faultsIn, newFaults, withDatesResolved, withDefaults } from '../../records/rules.js';
import { LazyRecord, type StoredRecord } from '../../records/stored-record.js';
import type { Schema } from '../../schema/schema.js';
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
    readonly edits: Spill,
  ) {
    this.schema = snapshot.schema;
    this.nextNumber = snapshot.nextNumber;
    this.unique = new UniqueValues(snapshot, edits);
    this.#hasDates = this.schema.all.some(({ type }) => type === 'date');
    this.#hasDefaults = this.schema.all.some(({ defaultValues }) => defaultValues.length > 0);
  }

  add(record: RecordInput): Promise<number> {
    return this.#inTurn(async () => {
      const { schema } = this;
      const asked = askedNumber(record);
      if (asked !== undefined && this.#current(asked)) throw numberTaken(asked);
      const reader = new InputReader(schema);
      let instances = reader.instances(record);
      if (this.#hasDefaults) instances = withDefaults(schema.attributes, instances);
      if (this.#hasDates) instances = await withDatesResolved(instances);
      const faults = faultsIn(schema, schema.attributes, instances, undefined, reader.faults);
      if (faults.length > 0) throw refusal('New record', undefined, faults);
      const id = asked ?? checkedNumber(this.nextNumber);
      this.edits.set(id, formatHeader(id) + formatInstances(instances));
      this.nextNumber = Math.max(this.nextNumber, id + 1);
      this.unique.claim(id, instances);
      return id;
    });
  }

  change(id: number, changes: RecordInput, options: ChangeOptions = {}): Promise<void> {
    return this.#inTurn(async () => {
      const { schema } = this;
      const { text } = this.#expect(id, options);
      const bytes = Buffer.from(text);
      const entry = parseEntries(schema, bytes)[0]!;
      const reader = new InputReader(schema);
      const named = reader.named(changes);
      for (const [attribute, instances] of this.#hasDates ? named : []) {
        named.set(attribute, await withDatesResolved(instances, entry.fields));
      }
      const instances = [...named.values()].flat();
      const after = faultsIn(schema, named.keys(), instances);
      const fresh = after.length > 0 ? newFaults(faultsIn(schema, named.keys(), entry.fields), after) : [];
      if (reader.faults.length + fresh.length > 0) throw refusal(`Record ${id}`, id, [...reader.faults, ...fresh]);
      const patched = patchRecord(bytes, entry, named);
      if (patched === text) return;
      this.edits.set(id, patched);
      this.unique.claim(id, instances, entry.fields);
    });
  }

  delete(id: number, options: ChangeOptions = {}): Promise<void> {
    return this.#inTurn(() => {
      this.#expect(id, options);
      this.edits.set(id, null);
    });
  }

  get(id: number): Promise<StoredRecord | undefined> {
    return this.#inTurn(() => this.#current(id));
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

  #current(id: number): StoredRecord | undefined {
    const edited = this.edits.get(id);
    if (edited !== undefined) return edited ? new LazyRecord(this.schema, id, Buffer.from(edited)) : undefined;
    const slot = this.snapshot.slotOf(id);
    return slot === undefined ? undefined : this.snapshot.read(slot);
  }

  #expect(id: number, { version }: ChangeOptions): StoredRecord {
    const record = this.#current(id);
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
