import type { Snapshot } from '../../keywords/snapshot.js';
import { guessRoles, RECORDS_LOOKED_AT } from '../../records/guess-roles.js';
import type { Attribute } from '../../schema/schema.js';

const guesses = new WeakMap<Snapshot, readonly Attribute[][]>();

/** For a Schema without `role "title"`: the guess that tables and reports make, from the same records. */
export function guessedTitles(snapshot: Snapshot): readonly Attribute[][] {
  if (!guesses.has(snapshot)) {
    const ids = snapshot.live
      .slots()
      .map((slot) => snapshot.idOf(slot))
      .sort();
    const step = Math.max(1, ids.length / RECORDS_LOOKED_AT);
    const records = Array.from({ length: Math.round(ids.length / step) }, (_, at) => ids[Math.floor(at * step)]!);
    guesses.set(
      snapshot,
      guessRoles(
        snapshot.schema,
        records.map((id) => snapshot.get(id)!.values),
      ).titles,
    );
  }
  return guesses.get(snapshot)!;
}
