import { QdbError } from '../../base/errors.js';
import type { RecordInput } from '../../records/input.js';
import type { TextValues } from '../../records/values.js';
import type { OpenOptions } from '../../relation/open.js';
import type { Relation } from '../../relation/relation.js';
import { createRelation } from '../../relation/writing/create.js';
import { badInput, type Entry, ID_HEADING, type Intake } from '../incoming.js';
import { Tally } from '../inference/tally.js';
import type { Entries } from './entries.js';
import type { Plan } from './plan.js';
import { RecordKeys } from './record-keys.js';
import { Twins } from './twins.js';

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
function placed(error: unknown, entry: Pick<Entry, 'origin' | 'line'> | undefined): unknown {
  if (!entry || !(error instanceof QdbError) || error.problems.length === 0 || error.problems[0]!.file) return error;
  const reasons = error.problems.map(({ message }) => message.replace(/\.$/, '')).join('. ');
  return badInput(entry.origin.file, entry.line, `${reasons}${reasons.endsWith('?') ? '' : '.'} Nothing was imported.`);
}

export async function loadNew(
  folder: string,
  plan: Plan,
  entries: Entries,
  intake: Intake,
  open: OpenOptions,
): Promise<Outcome> {
  const outcome = new Outcome();
  const keys = plan.key && new RecordKeys(plan, plan.key);
  const taken = new Set<number>();
  const renumbered = new Tally();
  let nextId = plan.highestId + 1;
  let current: Entry | undefined;

  async function* records(): AsyncGenerator<RecordInput> {
    for await (const batch of entries.batches(TASK)) {
      for (const entry of batch) {
        current = entry;
        const values = plan.converter.values(entry);
        keys?.find(entry);
        const asked = plan.idOf(entry);
        const id = asked === undefined || taken.has(asked) ? nextId++ : asked;
        if (id === asked) taken.add(id);
        else if (asked !== undefined) renumbered.add(String(asked), entry);
        outcome.add(id, values);
        yield plan.highestId === 0 && asked === undefined ? values : { ...values, [ID_HEADING]: id };
      }
    }
    current = undefined;
  }

  try {
    if (intake.options.dryRun) for await (const _ of records());
    else await createRelation(folder, plan.schema.text, open, records());
  } catch (error) {
    throw placed(error, current);
  }
  if (renumbered.count > 0) intake.notes.add(`Records whose number was taken got new ones: ${renumbered}.`);
  return outcome;
}

/** Ends a dry run's transaction without a write. */
const ROLL_BACK = Symbol();

export async function loadInto(relation: Relation, plan: Plan, entries: Entries, intake: Intake): Promise<Outcome> {
  const outcome = new Outcome();
  const { converter, key } = plan;
  const keys = key && new RecordKeys(plan, key);
  const twins = key || entries.arePictures ? undefined : new Twins(relation, plan);
  /** `unique` is checked only at the end, when the entries have gone by. */
  const places = plan.schema.all.some(({ unique }) => unique)
    ? new Map<number, Pick<Entry, 'origin' | 'line'>>()
    : undefined;
  let current: Entry | undefined;
  try {
    await relation.transaction(async (transaction) => {
      await keys?.learn(relation);
      const keepsIds = (key && !key.attribute) || (await relation.count()) === 0;
      if (!keepsIds && !key && plan.highestId > 0) {
        intake.notes.add(`The records were added under new numbers. To update by number, use --key ${ID_HEADING}.`);
      }
      const newIds = new Set<number>();
      for await (const batch of entries.batches(TASK)) {
        for (const entry of batch) {
          current = entry;
          let id = keys?.find(entry);
          const stored = id === undefined || newIds.has(id) ? undefined : await transaction.get(id);
          if (stored) {
            const patch = converter.patch(entry, stored.values);
            const isChanged = Object.keys(patch).length > 0;
            if (isChanged) await transaction.change(stored.id, patch);
            outcome[isChanged ? 'changed' : 'unchanged']++;
          } else {
            const values = converter.values(entry);
            const asked = keepsIds ? plan.idOf(entry) : undefined;
            const isFree = asked !== undefined && !newIds.has(asked);
            id = await transaction.add(isFree ? { ...values, [ID_HEADING]: asked } : values);
            if (keepsIds && plan.highestId > 0) newIds.add(id);
            outcome.add(id, values);
            twins?.add(id, values, entry);
          }
          places?.set(id!, { origin: entry.origin, line: entry.line });
        }
      }
      current = undefined;
      for (const note of (await twins?.notes(intake.options.dryRun)) ?? []) intake.notes.add(note);
      if (intake.options.dryRun) throw ROLL_BACK;
    });
  } catch (error) {
    if (error === ROLL_BACK) return outcome;
    const [first] = error instanceof QdbError ? error.problems : [];
    const place = first?.id === undefined || current ? undefined : places?.get(first.id);
    if (!place) throw placed(error, current);
    const wayOut = key ? '' : ` To update records, use --key ${first!.attribute}.`;
    throw badInput(
      place.origin.file,
      place.line,
      `${first!.message.replace(/\.$/, '')}. Nothing was imported.${wayOut}`,
    );
  }
  return outcome;
}
