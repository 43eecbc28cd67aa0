import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { unlessMissing } from '../../../base/errors.js';
import { counted } from '../../../base/text.js';
import { badInput, type ImportContext, type SourceRecord } from '../../incoming.js';
import { InputFile } from '../../sources/input-file.js';
import { type ClassicRecord, classicRecords, REDUCED_IDENTIFIERS, sourceRecordsOf } from './classic-reader.js';

/** The file of a Qddb folder's stable records, if it has any. Later versions of Qddb call it Database. */
export function stableFileOf(folder: string): InputFile | undefined {
  const paths = ['Database', 'Stable'].map((name) => join(folder, name));
  const [path, other] = paths.filter((one) => statSync(one, { throwIfNoEntry: false })?.size);
  if (other) throw badInput(folder, undefined, 'It has records in both Database and Stable. Move the older one away.');
  return path === undefined ? undefined : new InputFile(path);
}

/** The records of each numbered file in `Changes` or `Additions`, in the order of the numbers. */
async function pendingIn(folder: string, part: string, context: ImportContext): Promise<Map<number, ClassicRecord[]>> {
  const pending = new Map<number, ClassicRecord[]>();
  const names = unlessMissing(() => readdirSync(join(folder, part))) ?? [];
  for (const name of names.sort((a, b) => a.length - b.length || (a < b ? -1 : 1))) {
    const path = join(folder, part, name);
    const records: ClassicRecord[] = [];
    if (/^\d+$/.test(name)) {
      for await (const batch of classicRecords(new InputFile(path, path, resolve(folder)), context))
        records.push(...batch);
    }
    if (records.length > 0) pending.set(Number(name), records);
    else if (!/^(?:NextNumber|\..*)$/.test(basename(path)))
      context.notes.add(`${path} is not a record, and was left out.`);
  }
  return pending;
}

/** A whole Qddb relation, as it would be after stabilizing. */
export async function* readClassicFolder(
  folder: string,
  stable: InputFile | undefined,
  context: ImportContext,
): AsyncGenerator<SourceRecord[]> {
  const reduced = join(folder, 'RedAttrIndex');
  if (existsSync(reduced)) throw badInput(reduced, undefined, REDUCED_IDENTIFIERS);
  const changes = await pendingIn(folder, 'Changes', context);
  const additions = [...(await pendingIn(folder, 'Additions', context)).values()].flat();
  if (changes.size + additions.length > 0) {
    context.notes.add(
      `${folder}: Took in ${counted(changes.size, 'pending change')} and ${counted(additions.length, 'addition')}.`,
    );
  }
  const takeChange = (number: number) => {
    const change = changes.get(number)?.map((record) => ({ ...record, number }));
    changes.delete(number);
    return change;
  };
  for await (const records of stable ? classicRecords(stable, context) : []) {
    const current = records.flatMap((record) => takeChange(record.number ?? -1) ?? record);
    yield sourceRecordsOf(current, context);
  }
  // Qddb counts additions apart from the stable records, so they get new numbers.
  const added = additions.map((record) => ({ ...record, number: undefined }));
  yield sourceRecordsOf([...[...changes.keys()].flatMap((number) => takeChange(number)!), ...added], context);
}
