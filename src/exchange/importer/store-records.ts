import { QdbError } from '../../base/errors.js';
import type { RecordInput } from '../../records/input.js';
import type { TextValues } from '../../records/values.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { OpenOptions } from '../../relation/open.js';
import type { Relation } from '../../relation/relation.js';
import { createRelation } from '../../relation/writing/create.js';
import type { Transaction } from '../../relation/writing/transaction.js';
import { mayRepeat } from '../../schema/schema.js';
import { badRecord, ID_HEADING, type ImportContext, type Place, type SourceRecord } from '../incoming.js';
import { Tally } from '../inference/tally.js';
import type { Patch } from './converter.js';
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

  function* inputsOf(batch: readonly SourceRecord[]): Generator<RecordInput> {
    for (const record of batch) {
      current = record;
      const values = plan.converter.values(record);
      keys?.find(record);
      const asked = plan.idOf(record);
      const id = asked === undefined || taken.has(asked) ? nextId++ : asked;
      if (id === asked) taken.add(id);
      else if (asked !== undefined) renumbered.add(String(asked), record);
      outcome.add(id, values);
      plan.converter.links.noteRecord(id, values, record);
      yield plan.highestId === 0 && asked === undefined ? values : { ...values, [ID_HEADING]: id };
    }
  }
  async function* inputs(): AsyncGenerator<Iterable<RecordInput>> {
    for await (const batch of records.batches(TASK)) yield inputsOf(batch);
    current = undefined;
    plan.converter.links.verify();
  }

  try {
    if (context.options.dryRun) for await (const batch of inputs()) for (const _ of batch);
    else await createRelation(folder, plan.schema.text, open, inputs());
  } catch (error) {
    throw placed(error, current);
  }
  if (renumbered.count > 0) context.notes.add(`Records whose number was taken got new ones: ${renumbered}.`);
  return outcome;
}

/** The changes of an import into a relation that exists. It knows which row each of them came from. */
export class Storing {
  readonly outcome = new Outcome();
  /** How many rows stand for a record that was there. */
  matched = 0;
  /** `unique` and links are checked only at the end, when the rows have gone by. */
  readonly places: Map<number, Place> | undefined;

  constructor(readonly transaction: Transaction) {
    this.places = transaction.schema.all.some(({ unique, link }) => unique || link) ? new Map() : undefined;
  }

  async add(row: Place, values: TextValues, asked?: number): Promise<number> {
    const input = asked === undefined ? values : { ...values, [ID_HEADING]: asked };
    const id = await this.transaction.add(input).catch((error) => Promise.reject(placed(error, row)));
    this.outcome.add(id, values);
    this.places?.set(id, { origin: row.origin, line: row.line });
    return id;
  }

  async change(row: Place, id: number, patch: Patch): Promise<void> {
    await this.transaction.change(id, patch).catch((error) => Promise.reject(placed(error, row)));
    this.places?.set(id, { origin: row.origin, line: row.line });
  }
}

/** Makes one write of all that `task` stores. */
export async function storeInExisting(
  relation: Relation,
  plan: Plan,
  context: ImportContext,
  task: (storing: Storing) => Promise<void>,
): Promise<Outcome> {
  let storing: Storing | undefined;
  const { dryRun, keepBrokenLinks } = context.options;
  const mode = { dryRun, runsOnce: true, keepsMisfits: true, keepsBrokenLinks: keepBrokenLinks };
  try {
    return await relation[INTERNAL].write(async (transaction) => {
      storing = new Storing(transaction);
      await task(storing);
      for (const misfits of plan.converter.misfits) await misfits.refuseIfMany(relation);
      plan.converter.links.verify();
      const { outcome, matched } = storing;
      outcome.changed = transaction.changes.summary().changed.length;
      outcome.unchanged = matched - outcome.changed;
      return outcome;
    }, mode);
  } catch (error) {
    const [first] = error instanceof QdbError ? error.problems : [];
    const place = first?.id === undefined || first.file ? undefined : storing?.places?.get(first.id);
    if (!place) throw error;
    const canBeKey = plan.schema.all.some((one) => one.path === first!.attribute && one.unique && !mayRepeat(one));
    const wayOut = plan.key || plan.sheet || !canBeKey ? '' : ` To update records, use --key ${first!.attribute}.`;
    throw badRecord(place, `${first!.message.replace(/\.$/, '')}. Nothing was imported.${wayOut}`);
  }
}
