import type { Snapshot } from '../../keywords/snapshot.js';
import { evenSpread } from '../../records/roles/even-spread.js';
import { guessRoles, RECORDS_LOOKED_AT } from '../../records/roles/guess-roles.js';
import type { Attribute } from '../../schema/schema.js';

/** For a Schema without `role "title"`: the guess that tables and reports make, from the same records. */
export function guessedTitles(snapshot: Snapshot): readonly Attribute[][] {
  const ids = snapshot.live.slots().map((slot) => snapshot.idOf(slot));
  const records = evenSpread(ids.sort(), RECORDS_LOOKED_AT).map((id) => snapshot.get(id)!.values);
  return guessRoles(snapshot.schema, records).titles;
}
