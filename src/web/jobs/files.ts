import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { StoredRecord } from '../../index.js';
import { valuesAt } from '../../records/values.js';
import { INTERNAL } from '../../relation/reading-calls.js';
import type { ReadingRelation } from '../../relation/reading-relation.js';
import type { ApiFile } from '../api.js';

function namedFiles({ schema }: ReadingRelation, { values }: StoredRecord) {
  return schema.all
    .filter(({ type }) => type === 'file')
    .flatMap((one) => valuesAt(values, one).map((path, at) => ({ attribute: one.path, path, position: at + 1 })));
}

/** Undefined where the record names none. */
export async function filesOf(relation: ReadingRelation, record: StoredRecord): Promise<ApiFile[] | undefined> {
  const files: ApiFile[] = [];
  for (const { attribute, path, position } of namedFiles(relation, record)) {
    const found = await relation[INTERNAL].file(record, attribute, position).catch((error) => {
      if (!(error instanceof QdbError && error.code === 'not-found')) throw error;
    });
    files.push({ attribute, path, size: found?.size });
  }
  return files.length > 0 ? files : undefined;
}

/** `path` only chooses among the record's own values. It is never looked for on the disk unless it is one of them. */
export function namedFile(relation: ReadingRelation, record: StoredRecord, path: string) {
  const named = namedFiles(relation, record).find((one) => one.path === path);
  if (!named) throw new QdbError('not-found', `Record ${record.id} names no file ${quoted(path)}.`);
  return relation[INTERNAL].file(record, named.attribute, named.position);
}
