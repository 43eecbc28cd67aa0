import { INTERNAL } from '../../relation/internal-calls.js';
import type { Relation } from '../../relation/relation.js';
import { ID_HEADING, type ImportContext } from '../incoming.js';
import { DuplicateCheck } from './duplicate-check.js';
import { GoingBack } from './going-back.js';
import type { Plan } from './plan.js';
import { RecordKeys } from './record-keys.js';
import { ShiftedNumbers } from './shifted-numbers.js';
import type { SourceRecords } from './source-records.js';
import { type Outcome, storeInExisting } from './store-records.js';

/** Adds each row to a relation, or with `--key` overwrites the values of the record that it stands for. */
export function importRows(
  relation: Relation,
  plan: Plan,
  records: SourceRecords,
  context: ImportContext,
): Promise<Outcome> {
  const { converter, key } = plan;
  const keys = key && new RecordKeys(plan, key);
  const duplicates = key || records.arePictures ? undefined : new DuplicateCheck(relation, plan);
  return storeInExisting(relation, plan, context, async (storing) => {
    await keys?.learn(relation);
    const isByNumber = key !== undefined && !key.attribute;
    const keepsIds = isByNumber || (await relation.count()) === 0;
    if (!keepsIds && !key && plan.highestId > 0) {
      context.notes.add(`The records were added under new numbers. To update by number, use --key ${ID_HEADING}.`);
    }
    const numbering = await relation[INTERNAL].numbering();
    const shifted = isByNumber ? new ShiftedNumbers(relation, plan, numbering.unstated) : undefined;
    const goingBack = key && new GoingBack(relation, plan, numbering.next);
    const newIds = new Set<number>();
    for await (const batch of records.batches('Importing')) {
      for (const record of batch) {
        const id = keys?.find(record);
        const stored = id === undefined || newIds.has(id) ? undefined : await storing.transaction.get(id);
        const patch = stored && converter.patch(record, stored.values);
        if (id !== undefined && (await shifted?.isElsewhere(record, id, stored, patch))) storing.matched++;
        else if (stored && patch) {
          storing.matched++;
          if (Object.keys(patch).length === 0) continue;
          await storing.change(record, stored.id, patch);
          goingBack?.changed(record, stored.id, stored.values, patch);
        } else {
          const values = converter.values(record);
          const asked = keepsIds ? plan.idOf(record) : undefined;
          const added = await storing.add(record, values, newIds.has(asked!) ? undefined : asked);
          if (keepsIds && plan.highestId > 0) newIds.add(added);
          duplicates?.add(added, values, record);
          goingBack?.added(record, added, values);
        }
      }
    }
    for (const check of [shifted, goingBack, duplicates]) {
      for (const note of (await check?.notes(context.options.dryRun)) ?? []) context.notes.add(note);
    }
  });
}
