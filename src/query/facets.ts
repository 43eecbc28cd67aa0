import { compareKeys } from '../base/compare-keys.js';
import { NumberList } from '../base/number-list.js';
import type { Column } from '../keywords/column.js';
import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import type { NumberArray } from '../reading/table-file.js';
import type { Attribute } from '../schema/schema.js';
import { filingKey } from '../schema/words.js';
import { Alike } from './alike.js';
import { leastOf } from './select.js';

/** A value of an attribute, and how many of a query's records have it. */
export interface FacetValue {
  readonly value: string;
  readonly count: number;
  /** Where the value is a link that leads somewhere: the title of its target. */
  readonly title?: string;
}

const MOST_BUCKETS = 1 << 17;

/** What some records of a segment have in one attribute. */
interface Tally {
  readonly column: Column;
  readonly alike: Alike;
  /** By value: how often it is used, and for the first of its kind how many records have that kind. */
  readonly uses: Uint32Array;
  readonly holders: Uint32Array;
  /** The first of each kind that is used. */
  readonly kinds: NumberList;
}

function tally(segment: Segment, [attribute, comparedAs]: [Attribute, Attribute], set: RecordSet): Tally {
  const column = segment.column(attribute);
  const { valueCount } = column;
  const alike = segment.memo(`facet ${attribute.index} ${comparedAs.type}`, () => new Alike(valueCount, comparedAs));
  // Read at once, unless the records are too few to need much of it.
  if (set.count() * 64 > valueCount) column.texts();
  const made = {
    column,
    alike,
    uses: new Uint32Array(valueCount),
    holders: new Uint32Array(valueCount),
    kinds: new NumberList(),
  };
  const lastRecord = new Int32Array(valueCount).fill(-1);
  column.visitOccurrences((records, values) => countOccurrences(made, set.bits, records, values, lastRecord));
  return made;
}

/** A function of its own, so that V8 compiles the loop once. */
function countOccurrences(
  made: Tally,
  bits: Int32Array,
  records: NumberArray,
  values: NumberArray,
  lastRecord: Int32Array,
) {
  const { column, alike, uses, holders, kinds } = made;
  const { firsts } = alike;
  for (let at = 0; at < records.length; at++) {
    const record = records[at]!;
    if ((bits[record >>> 5]! & (1 << record)) === 0) continue;
    const value = values[at]!;
    const first = firsts[value]! < 0 ? alike.firstOf(column, value) : firsts[value]!;
    uses[value]!++;
    if (lastRecord[first] === record) continue;
    if (holders[first]!++ === 0) kinds.push(first);
    lastRecord[first] = record;
  }
}

function countsByKey(tallies: readonly Tally[], isWanted: (hash: number) => boolean): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { column, alike, holders, kinds } of tallies) {
    for (let at = 0; at < kinds.length; at++) {
      const first = kinds.values[at]!;
      if (!isWanted(alike.hashes[first]!)) continue;
      const key = alike.keyOf(column, first);
      counts.set(key, (counts.get(key) ?? 0) + holders[first]!);
    }
  }
  return counts;
}

function nthHighest(numbers: Uint32Array, place: number): number {
  return numbers.toSorted().at(-place) ?? 0;
}

/** Tells by its hash whether a key may be among the `limit` most frequent. No key has more than all that share its bucket. */
function contending(tallies: readonly Tally[], limit: number): (hash: number) => boolean {
  const kindCount = tallies.reduce((sum, { kinds }) => sum + kinds.length, 0);
  if (limit === 0 || limit * 8 >= kindCount) return () => limit > 0;
  const buckets = new Uint32Array(Math.min(kindCount, MOST_BUCKETS));
  for (const { alike, holders, kinds } of tallies) {
    for (let at = 0; at < kinds.length; at++) {
      buckets[alike.hashes[kinds.values[at]!]! % buckets.length]! += holders[kinds.values[at]!]!;
    }
  }
  const reaches = (least: number) => (hash: number) => buckets[hash % buckets.length]! >= least;
  const likeliest = countsByKey(tallies, reaches(nthHighest(buckets, limit)));
  return reaches(nthHighest(Uint32Array.from(likeliest.values()), limit));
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
  const tallies = snapshot.segments.flatMap((segment) => {
    const own = set.view(segment.firstSlot, segment.size);
    return own.isEmpty() ? [] : tally(segment, [attribute, comparedAs], own);
  });
  const isWanted = contending(tallies, limit);
  const counts = countsByKey(tallies, isWanted);

  const spellings = new Map(mostFrequent(counts, limit).map((key) => [key, new Map<string, number>()]));
  for (const { column, alike, uses } of tallies) {
    for (let value = 0; value < uses.length; value++) {
      if (uses[value] === 0 || !isWanted(alike.hashes[value]!)) continue;
      const found = spellings.get(alike.keyOf(column, alike.firsts[value]!));
      found?.set(column.text(value), (found.get(column.text(value)) ?? 0) + uses[value]!);
    }
  }
  return Array.from(spellings, ([key, found]) => ({ value: commonestSpelling(found), count: counts.get(key)! }));
}
