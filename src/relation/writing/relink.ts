import type { MissingPicture } from '../../pictures/moved-pictures.js';
import type { Instance } from '../../records/parse-records.js';
import { presentIn } from '../../records/rules.js';
import type { Batch } from './transaction.js';

export type Relinked = MissingPicture & { readonly mended: string };

/** Gives those that it mended: a value that has been changed since the search is left alone. */
export function relink(batch: Batch, missing: readonly MissingPicture[]): Relinked[] {
  return missing.filter((picture): picture is Relinked => {
    const { id, attribute, value, mended } = picture;
    if (mended === undefined || !batch.current(id)) return false;
    const mend = (instance: Instance): Instance =>
      instance.attribute.path === attribute.path && instance.text === value
        ? { ...instance, text: mended }
        : { ...instance, fields: instance.fields.map(mend) };
    const record = batch.open(id);
    const fields = record.entry.fields.filter((field) => field.attribute.name === attribute.path.split('.')[0]);
    return batch.revise(record, new Set(fields.map((field) => field.attribute)), presentIn(fields.map(mend)), []);
  });
}
