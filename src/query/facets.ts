import type { Column } from '../keywords/column.js';
import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { valueKey } from '../records/rules.js';
import type { Attribute } from '../schema/schema.js';
import { filingKey } from '../schema/words.js';
import { compareKeys, leastOf } from './select.js';

/** A value of an attribute, and how many of a query's records have it. */
export interface FacetValue {
  readonly value: string;
  readonly count: number;
  /** Where the value is a link that leads somewhere: the title of its target. */
  readonly title?: string;
}

/** One column's values, with those that are the same counted under the first of them that was met. */
class Alike {
  readonly keys: string[];
  readonly #firsts: Int32Array;
  readonly #firstByKey = new Map<string, number>();

  constructor(
    valueCount: number,
    private readonly comparedAs: Attribute,
  ) {
    this.keys = new Array<string>(valueCount);
    this.#firsts = new Int32Array(valueCount).fill(-1);
  }

  firstOf(column: Column, value: number): number {
    if (this.#firsts[value]! < 0) {
      const key = valueKey(this.comparedAs, column.text(value));
      if (!this.#firstByKey.has(key)) this.#firstByKey.set(key, value);
      this.keys[value] = key;
      this.#firsts[value] = this.#firstByKey.get(key)!;
    }
    return this.#firsts[value]!;
  }
}

/** Adds a segment's records to the counts by key, and gives how often each of its spellings is used. */
function tally(
  segment: Segment,
  [attribute, comparedAs]: [Attribute, Attribute],
  set: RecordSet,
  counts: Map<string, number>,
) {
  const column = segment.column(attribute);
  const alike = segment.memo(
    `facet ${attribute.index} ${comparedAs.type}`,
    () => new Alike(column.valueCount, comparedAs),
  );
  const [records, values] = [column.records(), column.values()];
  const [uses, holders] = [new Uint32Array(column.valueCount), new Uint32Array(column.valueCount)];
  const lastRecord = new Int32Array(column.valueCount).fill(-1);
  for (let occurrence = 0; occurrence < records.length; occurrence++) {
    const record = records[occurrence]!;
    if (!set.has(record)) continue;
    const first = alike.firstOf(column, values[occurrence]!);
    uses[values[occurrence]!]!++;
    if (lastRecord[first] !== record) holders[first]!++;
    lastRecord[first] = record;
  }
  const { keys } = alike;
  for (let value = 0; value < holders.length; value++) {
    if (holders[value]! > 0) counts.set(keys[value]!, (counts.get(keys[value]!) ?? 0) + holders[value]!);
  }
  return { column, keys, uses };
}

/** The keys with the highest counts, and among equals in natural order. */
export function mostFrequent(counts: ReadonlyMap<string, number>, limit: number): string[] {
  const entries = [...counts];
  const natural: string[] = [];
  const keyOf = (index: number) => {
    natural[index] ??= filingKey(entries[index]![0]);
    return natural[index];
  };
  const order = (a: number, b: number) =>
    entries[b]![1] - entries[a]![1] || compareKeys(keyOf(a), keyOf(b)) || compareKeys(entries[a]![0], entries[b]![0]);
  const chosen = leastOf(Uint32Array.from(entries.keys()), Math.min(limit, entries.length), order);
  return Array.from(chosen, (index) => entries[index]![0]);
}

export function commonestSpelling(uses: ReadonlyMap<string, number>): string {
  return [...uses].sort((a, b) => b[1] - a[1] || compareKeys(a[0], b[0]))[0]![0];
}

/**
 * The most frequent first, then in natural order. Values that `Name="…"` cannot tell apart count as one,
 * under their most frequent spelling. The values of a link are `comparedAs` its key.
 */
export function countFacet(
  snapshot: Snapshot,
  set: RecordSet,
  attribute: Attribute,
  limit: number,
  comparedAs = attribute,
): FacetValue[] {
  const counts = new Map<string, number>();
  const tallies = snapshot.segments.flatMap((segment) => {
    const own = set.view(segment.firstSlot, segment.size);
    return own.isEmpty() ? [] : tally(segment, [attribute, comparedAs], own, counts);
  });

  const spellings = new Map(mostFrequent(counts, limit).map((key) => [key, new Map<string, number>()]));
  for (const { column, keys, uses } of tallies) {
    for (let value = 0; value < uses.length; value++) {
      const found = uses[value]! > 0 ? spellings.get(keys[value]!) : undefined;
      found?.set(column.text(value), (found.get(column.text(value)) ?? 0) + uses[value]!);
    }
  }
  return Array.from(spellings, ([key, found]) => ({ value: commonestSpelling(found), count: counts.get(key)! }));
}
