import { KeyList } from '../query/key-list.js';
import { evenSpread } from '../records/roles/even-spread.js';
import { type GuessedRoles, guessRoles, RECORDS_LOOKED_AT } from '../records/roles/guess-roles.js';
import type { TextValues } from '../records/values.js';
import type { ReadingRelation } from './reading-relation.js';

export * from '../records/roles/guess-roles.js';

/** The roles that every face shows. They go by the whole relation, so that no query changes what a title is. */
export async function rolesOf(relation: ReadingRelation): Promise<GuessedRoles> {
  const ids = (await relation.keys()).toArray();
  const spread = evenSpread(ids, RECORDS_LOOKED_AT);
  const records: TextValues[] = [];
  for await (const { values } of relation.read(KeyList.of(spread))) records.push(values);
  return guessRoles(relation.schema, records);
}
