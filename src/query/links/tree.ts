import type { RecordSet } from '../../reading/record-set.js';
import type { Join } from './join.js';

// Each of these takes the join of a `role "parent"`. A record may have several parents, and they may form a cycle.

/** From the top down to the record's parent, by each one's first parent. A cycle ends it. */
export function ancestorsOf(parents: Join, slot: number): number[] {
  const line = new Set([slot]);
  for (let [at] = parents.follow(slot); at !== undefined && !line.has(at); [at] = parents.follow(at)) line.add(at);
  return [...line].slice(1).reverse();
}

/** By slot, how many of the records lead to that term or to one below it. */
export function countsUnder(parents: Join | undefined, records: RecordSet, termsOf: (slot: number) => number[]) {
  const counts = new Map<number, { count: number; last: number; readonly above: readonly number[] }>();
  for (const record of records.slots()) {
    for (let waiting = termsOf(record), term = waiting.pop(); term !== undefined; term = waiting.pop()) {
      if (!counts.has(term)) counts.set(term, { count: 0, last: -1, above: parents?.follow(term) ?? [] });
      const entry = counts.get(term)!;
      if (entry.last === record) continue;
      entry.last = record;
      entry.count++;
      waiting.push(...entry.above);
    }
  }
  return counts;
}
