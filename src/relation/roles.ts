import { KeyList } from '../query/key-list.js';
import { type GuessedRoles, guessRoles, RECORDS_LOOKED_AT } from '../records/guess-roles.js';
import type { TextValues } from '../records/values.js';
import type { Relation } from './relation.js';

export * from '../records/guess-roles.js';

/** The roles that every face shows. They go by the whole relation, so that no query changes what a title is. */
export async function rolesOf(relation: Relation): Promise<GuessedRoles> {
  const ids = (await relation.keys()).toArray();
  const step = Math.max(1, ids.length / RECORDS_LOOKED_AT);
  const spread = Array.from({ length: Math.round(ids.length / step) }, (_, at) => ids[Math.floor(at * step)]!);
  const records: TextValues[] = [];
  for await (const { values } of relation.read(KeyList.of(spread))) records.push(values);
  return guessRoles(relation.schema, records);
}
