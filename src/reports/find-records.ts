import { QdbError } from '../base/errors.js';
import { counted } from '../base/text.js';
import { INTERNAL } from '../relation/internal-calls.js';
import type { Relation } from '../relation/relation.js';
import { sortedBy } from './model/grouping.js';
import { type Columns, ReportRecord } from './model/report-record.js';
import type { ReportOptions } from './report-options.js';

/** A report is held in memory. */
const MOST_RECORDS = 250_000;

/** The index sorts whole records by what is stored, so neither what is computed nor the instances inside them. */
function sortsItself({ sort = [], per }: ReportOptions, columns: Columns): boolean {
  const names = sort.map((name) => name.replace(/^[-+]/, ''));
  if (!names.every((name) => columns.has(name))) return false;
  return names.some((name) => per !== undefined || (name !== '_id' && columns.find(name).compute));
}

export async function findRecords(
  relation: Relation,
  columns: Columns,
  options: ReportOptions,
): Promise<ReportRecord[]> {
  const { query, sort, limit, offset, among, pictures, readFiles } = options;
  // Whatever comes first once they are sorted has to be among them.
  const window = sortsItself(options, columns)
    ? { limit: limit === undefined ? undefined : Number.POSITIVE_INFINITY }
    : { sort, limit, offset };
  // The report has asked this query before, and told its warnings then.
  const { keys, matches } = await relation[INTERNAL].matchedKeys(query, {
    among,
    pictures,
    readFiles,
    ...window,
    suggest: false,
    onWarning: () => {},
  });
  if (keys.size > MOST_RECORDS) {
    const wayOut = 'Narrow the query, or use "qdb sql".';
    throw new QdbError('usage', `A report takes at most ${counted(MOST_RECORDS, 'record')}. ${wayOut}`);
  }
  const records: ReportRecord[] = [];
  for await (const hit of relation.read(keys)) {
    records.push(new ReportRecord(columns, Object.assign(hit, matches.get(hit.id))));
  }
  return records;
}

/** Does the sorting that `findRecords` could not. */
export function inOrder(records: ReportRecord[], columns: Columns, options: ReportOptions): ReportRecord[] {
  if (!sortsItself(options, columns)) return records;
  const { sort = [], offset = 0, limit = records.length } = options;
  return sortedBy(records, sort, (record, name) => record.get(name)).slice(offset, offset + limit);
}
