import type { Snapshot } from '../../keywords/snapshot.js';
import { RecordSet } from '../../reading/record-set.js';
import { valueKey } from '../../records/rules.js';
import { valuesAt } from '../../records/values.js';
import { type Attribute, keyAttribute } from '../../schema/schema.js';
import type { ShownRecords } from './shown-records.js';

/** Whether the value of a link is the key of a record that the public may see. */
export type LinkTest = (text: string) => boolean;

/**
 * The attribute by which a link names its targets, if the public may see that. A key that is itself a link could be
 * kept back in the target's own view, so it counts as private.
 */
export function publicKey({ link }: Attribute, { snapshot }: ShownRecords): Attribute | undefined {
  const key = keyAttribute(snapshot.schema, link!.key);
  return typeof key === 'string' || key.private || key.link ? undefined : key;
}

/** Visits each value that some of the records hold, with the slots of its holders among them. */
function forEachValue(
  snapshot: Snapshot,
  attribute: Attribute,
  among: RecordSet,
  visit: (text: string, slots: readonly number[]) => void,
): void {
  if (attribute.excluded) {
    for (const slot of among.slots())
      for (const text of valuesAt(snapshot.read(slot).values, attribute)) visit(text, [slot]);
    return;
  }
  for (const segment of snapshot.segments) {
    const column = segment.column(attribute);
    for (let value = 0; value < column.valueCount; value++) {
      const holders = Array.from(segment.recordsOf(column.firstValue + value), (at) => segment.firstSlot + at);
      const slots = holders.filter((slot) => among.has(slot));
      if (slots.length > 0) visit(column.text(value), slots);
    }
  }
}

export function linkTest({ snapshot, slots }: ShownRecords, key: Attribute): LinkTest {
  const keys = new Set<string>();
  forEachValue(snapshot, key, slots, (text) => keys.add(valueKey(key, text)));
  return (text) => keys.has(valueKey(key, text));
}

/** The shown records that have a link which the view leaves out. */
export function withHiddenLinks({ snapshot, slots }: ShownRecords, tests: ReadonlyMap<Attribute, LinkTest>): RecordSet {
  const found = RecordSet.empty(snapshot.slotCount);
  for (const [link, isShown] of tests) {
    forEachValue(snapshot, link, slots, (text, holders) => {
      if (!isShown(text)) for (const slot of holders) found.add(slot);
    });
  }
  return found;
}
