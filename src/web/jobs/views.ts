import { readFileSync } from 'node:fs';
import { QdbError, unlessMissing } from '../../base/errors.js';
import type { Highlight, Hit, QueryInputs, Relation, StoredRecord } from '../../index.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { shownPictures } from '../../relation/pictures/shown.js';
import type { ApiRecord } from '../api.js';

/** A stretch of a list. */
export interface Window {
  readonly limit: number;
  readonly offset: number;
}

/** A query, with the file of each uploaded picture under the name that the query calls it. */
export interface SentQuery {
  readonly query: string;
  readonly uploads: readonly (readonly [name: string, file: string])[];
}

/** A query that came over the network can name no file. Its warnings are for the asker, not for the server's log. */
export function inputsOf({ uploads }: SentQuery, warnings: string[] = []): QueryInputs {
  const files = new Set(uploads.map(([, file]) => file));
  const contents = new Map([...files].map((file) => [file, unlessMissing(() => readFileSync(file))]));
  const named = uploads.flatMap(([name, file]) => (contents.get(file) ? [[name, contents.get(file)!] as const] : []));
  return { readFiles: false, pictures: Object.fromEntries(named), onWarning: (message) => warnings.push(message) };
}

export function viewOf(relation: Relation, hit: Hit, highlights?: Highlight[]): ApiRecord {
  const { id, version, distance, values } = hit;
  return { id, version, distance, values, pictures: shownPictures(relation, hit), highlights };
}

/** Marks the records that the public does not see. */
export async function withKeptBack(relation: Relation, records: readonly ApiRecord[]): Promise<ApiRecord[]> {
  const hidden = new Set(await relation[INTERNAL].keptBack(records.map(({ id }) => id)));
  return records.map((record) => (hidden.has(record.id) ? { ...record, keptBack: true } : record));
}

export async function existing(relation: Relation, id: number): Promise<StoredRecord> {
  const record = await relation.get(id);
  if (record) return record;
  throw new QdbError('not-found', `There is no record ${id} in ${relation.name}.`);
}

export function wholeViewOf(relation: Relation, record: StoredRecord): ApiRecord {
  return { ...viewOf(relation, record), text: record.text };
}
