import { QdbError } from '../../base/errors.js';
import type { RecordInput } from '../../records/input.js';
import type { TextValues } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { OpenOptions } from '../../relation/open.js';
import type { Relation } from '../../relation/relation.js';
import { createRelation } from '../../relation/writing/create.js';
import { badRecord, ID_HEADING, type ImportContext, type Place, type SourceRecord } from '../incoming.js';
import { Tally } from '../inference/tally.js';
import { DuplicateCheck } from './duplicate-check.js';
import type { Plan } from './plan.js';
import { RecordKeys } from './record-keys.js';
import type { SourceRecords } from './source-records.js';

const EXAMPLES = 20;
const TASK = 'Importing';

export class Outcome {
  added = 0;
  changed = 0;
  unchanged = 0;
  /** The first records that were added. */
  readonly examples: { readonly id: number; readonly values: TextValues }[] = [];

  add(id: number, values: TextValues): void {
    if (this.added++ < EXAMPLES) this.examples.push({ id, values });
  }
}

/** The same refusal, at the place in the source that caused it. */
function placed(error: unknown, record: Place | undefined): unknown {
  if (!record || !(error instanceof QdbError) || error.problems.length === 0 || error.problems[0]!.file) return error;
  const reasons = error.problems.map(({ message }) => message.replace(/\.$/, '')).join('. ');
  return badRecord(record, `${reasons}${reasons.endsWith('?') ? '' : '.'} Nothing was imported.`);
}

export async function storeInNew(
  folder: string,
  plan: Plan,
  records: SourceRecords,
  context: ImportContext,
  open: OpenOptions,
): Promise<Outcome> {
  const outcome = new Outcome();
  const keys = plan.key && new RecordKeys(plan, plan.key);
  const taken = new Set<number>();
  const renumbered = new Tally();
  let nextId = plan.highestId + 1;
  let current: SourceRecord | undefined;

  async function* inputs(): AsyncGenerator<RecordInput> {
    for await (const batch of records.batches(TASK)) {
      for (const record of batch) {
        current = record;
        const values = plan.converter.values(record);
        keys?.find(record);
        const asked = plan.idOf(record);
        const id = asked === undefined || taken.has(asked) ? nextId++ : asked;
        if (id === asked) taken.add(id);
        else if (asked !== undefined) renumbered.add(String(asked), record);
        outcome.add(id, values);
        yield plan.highestId === 0 && asked === undefined ? values : { ...values, [ID_HEADING]: id };
      }
    }
    current = undefined;
  }

  try {
    if (context.options.dryRun) for await (const _ of inputs());
    else await createRelation(folder, plan.schema.text, open, inputs());
  } catch (error) {
    throw placed(error, current);
  }
  if (renumbered.count > 0) context.notes.add(`Records whose number was taken got new ones: ${renumbered}.`);
  return outcome;
}

export async function storeInExisting(
  relation: Relation,
  plan: Plan,
  records: SourceRecords,
  context: ImportContext,
): Promise<Outcome> {
  const outcome = new Outcome();
  const { converter, key } = plan;
  const keys = key && new RecordKeys(plan, key);
  const duplicates = key || records.arePictures ? undefined : new DuplicateCheck(relation, plan);
  /** `unique` is checked only at the end, when the records have gone by. */
  const places = plan.schema.all.some(({ unique }) => unique) ? new Map<number, Place>() : undefined;
  let current: SourceRecord | undefined;
  const mode = { dryRun: context.options.dryRun, runsOnce: true };
  try {
    await relation[INTERNAL].write(async (transaction) => {
      await keys?.learn(relation);
      const keepsIds = (key && !key.attribute) || (await relation.count()) === 0;
      if (!keepsIds && !key && plan.highestId > 0) {
        context.notes.add(`The records were added under new numbers. To update by number, use --key ${ID_HEADING}.`);
      }
      const newIds = new Set<number>();
      let matched = 0;
      for await (const batch of records.batches(TASK)) {
        for (const record of batch) {
          current = record;
          let id = keys?.find(record);
          const stored = id === undefined || newIds.has(id) ? undefined : await transaction.get(id);
          if (stored) {
            const patch = converter.patch(record, stored.values);
            if (Object.keys(patch).length > 0) await transaction.change(stored.id, patch);
            matched++;
          } else {
            const values = converter.values(record);
            const asked = keepsIds ? plan.idOf(record) : undefined;
            const isFree = asked !== undefined && !newIds.has(asked);
            id = await transaction.add(isFree ? { ...values, [ID_HEADING]: asked } : values);
            if (keepsIds && plan.highestId > 0) newIds.add(id);
            outcome.add(id, values);
            duplicates?.add(id, values, record);
          }
          places?.set(id!, { origin: record.origin, line: record.line });
        }
      }
      current = undefined;
      for (const note of (await duplicates?.notes(context.options.dryRun)) ?? []) context.notes.add(note);
      outcome.changed = transaction.changes.summary().changed.length;
      outcome.unchanged = matched - outcome.changed;
    }, mode);
  } catch (error) {
    const [first] = error instanceof QdbError ? error.problems : [];
    const place = first?.id === undefined || current ? undefined : places?.get(first.id);
    if (!place) throw placed(error, current);
    const wayOut = key ? '' : ` To update records, use --key ${first!.attribute}.`;
    throw badRecord(place, `${first!.message.replace(/\.$/, '')}. Nothing was imported.${wayOut}`);
  }
  return outcome;
}
