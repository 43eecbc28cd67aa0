import type { Snapshot } from '../keywords/snapshot.js';
import { valueKey } from '../records/rules.js';
import type { Attribute } from '../schema/schema.js';
import { naturalKey } from '../schema/words.js';
import type { RecordSet } from '../store/record-set.js';
import { compareKeys, leastOf } from './select.js';

/** A value of an attribute, and how many of a query's records have it. */
export interface FacetValue {
  readonly value: string;
  readonly count: number;
}

interface Tally {
  count: number;
  lastSlot: number;
  readonly spellings: Map<string, number>;
}

/**
 * The most frequent first, then in natural order. Values that `Name="…"` cannot tell apart count as one,
 * under their most frequent spelling.
 */
export function countFacet(snapshot: Snapshot, set: RecordSet, attribute: Attribute, limit: number): FacetValue[] {
  const tallies = new Map<string, Tally>();
  for (const segment of snapshot.segments) {
    if (set.view(segment.firstSlot, segment.size).isEmpty()) continue;
    const column = segment.column(attribute);
    const [records, values] = [column.records(), column.values()];
    const tallyOf = new Array<Tally | undefined>(column.valueCount);
    const uses = new Uint32Array(column.valueCount);
    const texts = new Map<number, string>();
    for (let occurrence = 0; occurrence < records.length; occurrence++) {
      const slot = segment.firstSlot + records[occurrence]!;
      if (!set.has(slot)) continue;
      const value = values[occurrence]!;
      if (uses[value]!++ === 0) {
        const text = column.text(value);
        const key = valueKey(attribute, text);
        if (!tallies.has(key)) tallies.set(key, { count: 0, lastSlot: -1, spellings: new Map() });
        tallyOf[value] = tallies.get(key);
        texts.set(value, text);
      }
      const tally = tallyOf[value]!;
      if (tally.lastSlot !== slot) tally.count++;
      tally.lastSlot = slot;
    }
    for (const [value, text] of texts) {
      const { spellings } = tallyOf[value]!;
      spellings.set(text, (spellings.get(text) ?? 0) + uses[value]!);
    }
  }

  const entries = [...tallies];
  const natural: string[] = [];
  const keyOf = (index: number) => {
    natural[index] ??= naturalKey(entries[index]![0]);
    return natural[index];
  };
  const order = (a: number, b: number) =>
    entries[b]![1].count - entries[a]![1].count || compareKeys(keyOf(a), keyOf(b));
  return Array.from(leastOf(Uint32Array.from(entries.keys()), Math.min(limit, entries.length), order), (index) => {
    const { count, spellings } = entries[index]![1];
    const [value] = [...spellings].sort((a, b) => b[1] - a[1] || compareKeys(a[0], b[0]))[0]!;
    return { value, count };
  });
}
