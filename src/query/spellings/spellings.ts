import { compareKeys } from '../../base/compare-keys.js';
import { QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { RecordSet } from '../../reading/record-set.js';
import type { Attribute } from '../../schema/schema.js';
import { filingKey } from '../../schema/words.js';
import { namedLeaf } from '../attribute-names.js';
import { sameValues } from './same-values.js';
import { care } from './wording.js';

/** Values that are probably one. The first is the one to keep. */
export interface SpellingGroup {
  /** Each with how many records have it. */
  readonly values: readonly { readonly value: string; readonly count: number }[];
}

/** For each of an attribute's values, just as typed, the slots of those of these records that have it. */
export function slotsByValue({ segments }: Snapshot, set: RecordSet, attribute: Attribute): Map<string, number[]> {
  const byValue = new Map<string, number[]>();
  for (const segment of segments) {
    const column = segment.column(attribute);
    const [records, values] = [column.records(), column.values()];
    const lists = new Array<number[] | undefined>(column.valueCount);
    for (let occurrence = 0; occurrence < records.length; occurrence++) {
      const [slot, value] = [segment.firstSlot + records[occurrence]!, values[occurrence]!];
      if (!set.has(slot)) continue;
      if (!lists[value]) {
        const text = column.text(value);
        lists[value] = byValue.get(text) ?? [];
        byValue.set(text, lists[value]);
      }
      if (lists[value].at(-1) !== slot) lists[value].push(slot);
    }
  }
  return byValue;
}

export function countsOf(byValue: ReadonlyMap<string, readonly number[]>): Map<string, number> {
  return new Map(Array.from(byValue, ([value, slots]) => [value, slots.length]));
}

/** The attribute of that name, if its values can be spelt in several ways. */
export function speltAttribute({ schema }: Snapshot, name: string): Attribute {
  const attribute = namedLeaf(schema, name);
  if (!['image', 'file', 'region'].includes(attribute.type)) return attribute;
  throw new QdbError(
    'usage',
    `${attribute.path} is of type ${attribute.type}, in which every letter counts. Name an attribute that holds text.`,
  );
}

/** The surer groups come first, and those that differ in a letter last; in each part, those of the most records lead. */
export function spellingGroups(snapshot: Snapshot, set: RecordSet, name: string): SpellingGroup[] {
  const attribute = speltAttribute(snapshot, name);
  const counts = countsOf(slotsByValue(snapshot, set, attribute));
  const groups = sameValues(attribute, counts)
    .filter(({ values }) => values.length > 1)
    .map(({ values, hasSlip }) => {
      const counted = values.map((value) => ({ value, count: counts.get(value)! }));
      counted.sort((a, b) => b.count - a.count || care(b.value) - care(a.value));
      const total = counted.reduce((sum, { count }) => sum + count, 0);
      // A question mark is a cataloguer's doubt, which should not go without a look.
      const isUnsure = hasSlip || new Set(values.map((value) => value.includes('?'))).size > 1;
      return { values: counted, isUnsure, total, key: filingKey(counted[0]!.value) };
    });
  groups.sort((a, b) => Number(a.isUnsure) - Number(b.isUnsure) || b.total - a.total || compareKeys(a.key, b.key));
  return groups.map(({ values }) => ({ values }));
}
