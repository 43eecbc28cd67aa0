import { QdbError } from '../../base/errors.js';
import { groupBy } from '../../base/group-by.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { RecordSet } from '../../reading/record-set.js';
import { namedLeaves } from '../attribute-names.js';
import { sameValues } from './same-values.js';
import { countsOf, slotsByValue } from './spellings.js';

/**
 * The numbers of the records that agree in all these attributes, but for spelling and the order of repeats. To lack an
 * attribute agrees only with lacking it, and a record that lacks them all is like no other.
 */
export function enteredTwice(snapshot: Snapshot, set: RecordSet, names: readonly string[]): number[][] {
  if (names.length === 0) throw new QdbError('usage', 'Name at least one attribute to compare the records by.');
  const signatures = new Array<string | undefined>(snapshot.slotCount);
  let meanings = 0;
  for (const attribute of namedLeaves(snapshot.schema, names)) {
    const byValue = slotsByValue(snapshot, set, attribute);
    for (const { values } of sameValues(attribute, countsOf(byValue))) {
      meanings++;
      for (const slot of new Set(values.flatMap((value) => byValue.get(value)!))) {
        signatures[slot] = `${signatures[slot] ?? ''}${meanings} `;
      }
    }
  }
  const several = [...groupBy(signatures.keys(), (slot) => signatures[slot]).values()].filter(
    ({ length }) => length > 1,
  );
  const groups = several.map((slots) => slots.map((slot) => snapshot.idOf(slot)).sort((a, b) => a - b));
  return groups.sort((a, b) => a[0]! - b[0]!);
}
