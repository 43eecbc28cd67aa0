import { utf8Bytes } from '../../base/bytes.js';
import { LazyRecord } from '../../records/stored-record.js';
import type { TextValues } from '../../records/values.js';
import type { EarlierText } from '../../relation/history/look-ups.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import type { Relation } from '../../relation/relation.js';

/** Where numbers lie further apart than this, the gaps are not searched for deleted records. */
const MOST_GAPS = 1_000_000;

export function earlierValues({ schema }: Relation, { id, text }: EarlierText): TextValues {
  return new LazyRecord(schema, id, utf8Bytes(text)).values;
}

/** The last text of each deleted record from this number up, as far as the history has them. */
export async function deletedTexts(relation: Relation, first = 0): Promise<EarlierText[]> {
  const live = new Set((await relation.keys('')).toArray());
  const { next } = await relation[INTERNAL].numbering();
  const gaps = new Set<number>();
  for (let id = first; id < next && gaps.size < MOST_GAPS; id++) if (!live.has(id)) gaps.add(id);
  if (gaps.size === 0) return [];
  const last: EarlierText[] = [];
  for (const earlier of await relation[INTERNAL].earlierTexts([...gaps]))
    if (gaps.delete(earlier.id)) last.push(earlier);
  return last;
}
