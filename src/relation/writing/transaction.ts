import { QdbError } from '../../base/errors.js';
import { oneAtATime } from '../../base/one-at-a-time.js';
import type { RecordInput } from '../../records/input.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { TextValues } from '../../records/values.js';
import type { Schema } from '../../schema/schema.js';
import type { ChangeSet } from './change-set.js';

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

/** What qdb's own faces get. They wait for each call. */
export interface OwnTransaction extends Transaction {
  readonly changes: Pick<ChangeSet, 'summary'>;
  /** As `get` and then `change`, with one reading of the record. `changesTo` gets the top-level attributes of these names. */
  changeFrom(
    id: number,
    names: ReadonlySet<string>,
    changesTo: (values: TextValues) => RecordInput,
    options: ChangeOptions,
  ): Promise<void>;
}

/**
 * Lends a batch to the caller's function. That gets only the calls that check what they store, and those which it
 * does not wait for still run one after another.
 */
export async function lendBatch<Result>(
  batch: Transaction,
  task: (batch: Transaction) => Promise<Result> | Result,
): Promise<Result> {
  let open = true;
  const queue = oneAtATime();
  const inTurn = <Value>(call: () => Promise<Value>): Promise<Value> => {
    if (!open) {
      return Promise.reject(new QdbError('usage', 'This transaction has ended. Await each call inside its function.'));
    }
    return queue(call);
  };
  try {
    return await task({
      schema: batch.schema,
      add: (record) => inTurn(() => batch.add(record)),
      change: (id, changes, options) => inTurn(() => batch.change(id, changes, options)),
      delete: (id, options) => inTurn(() => batch.delete(id, options)),
      get: (id) => inTurn(() => batch.get(id)),
    });
  } finally {
    open = false;
    await queue(async () => {});
  }
}
