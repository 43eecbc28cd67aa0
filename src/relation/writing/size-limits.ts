// Only growth past a limit is refused: what is stored beyond it can still be read, changed and cut down.

import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { counted } from '../../base/text.js';
import { type Instance, parseRecord } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import type { Schema } from '../../schema/schema.js';
import type { ChangeSet } from './change-set.js';
import { refusal } from './refusal.js';

const SHORTEST_VALUE_LINE = 'A:1\n'.length;

/** `before` is what the record held until now, if it is not new. */
export function refuseManyValues(
  schema: Schema,
  id: number,
  text: string | Uint8Array,
  before?: readonly Instance[],
): void {
  if (text.length <= LIMITS.valuesInRecord * SHORTEST_VALUE_LINE) return;
  const { length } = everyValue(parseRecord(schema, text)?.fields ?? []);
  if (length <= LIMITS.valuesInRecord || length <= everyValue(before ?? []).length) return;
  const limit = counted(LIMITS.valuesInRecord, 'value');
  const message = `It would have ${counted(length, 'value')}, and the limit is ${limit} a record. Make several records of it`;
  throw refusal(before ? `Record ${id}` : 'New record', before && id, [{ message }]);
}

export function refuseManyAttributes({ all: { length } }: Schema, before?: Schema): void {
  if (length <= Math.max(LIMITS.attributes, before?.all.length ?? 0)) return;
  const what = `The Schema would have ${counted(length, 'attribute')}, and the limit is ${counted(LIMITS.attributes, 'attribute')}.`;
  throw new QdbError('schema', `${what} Let a group repeat instead, as in: Measure ( Name Value )*`);
}

export function tooManyRecords(): QdbError {
  const what = `The relation would have more than the limit of ${counted(LIMITS.records, 'record')}.`;
  return new QdbError('data', `${what} Put some into another relation. Nothing was changed.`);
}

/** An undo only brings back what was stored. */
export function refuseManyRecords(changes: ChangeSet): void {
  const { snapshot, newTexts, reversal } = changes;
  if (reversal || snapshot.slotCount + newTexts.size <= LIMITS.records) return;
  const { added, deleted } = changes.summary();
  const growth = added.length - deleted.length;
  if (growth > 0 && snapshot.live.count() + growth > LIMITS.records) throw tooManyRecords();
}
