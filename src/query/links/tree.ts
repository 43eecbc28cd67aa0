import type { RecordSet } from '../../reading/record-set.js';
import type { Join } from './join.js';

// Each of these takes the join of a `role "parent"`. A record may have several parents, and they may form a cycle.

/** From the top down to the record's parent, by each one's first parent. A cycle ends it. */
export function ancestorsOf(parents: Join, slot: number): number[] {
  const line = new Set([slot]);
  for (let [at] = parents.follow(slot); at !== undefined && !line.has(at); [at] = parents.follow(at)) line.add(at);
  return [...line].slice(1).reverse();
}

/** How many records lead to a term or to one below it. */
export interface Tally {
  readonly slot: number;
  readonly above: readonly number[];
  count: number;
  /** The record that was counted last, which may lead here by several ways. */
  last: number;
}

/** The terms that any of the records lead to, and all above them. `termCount` is the number of their slots. */
export function countsUnder(
  parents: Join | undefined,
  termCount: number,
  records: RecordSet,
  termsOf: (slot: number) => number[],
): Tally[] {
  const tallies = new Array<Tally | undefined>(termCount).fill(undefined);
  for (const record of records.slots()) {
    for (let waiting = termsOf(record), slot = waiting.pop(); slot !== undefined; slot = waiting.pop()) {
      tallies[slot] ??= { slot, above: parents?.follow(slot) ?? [], count: 0, last: -1 };
      const tally = tallies[slot]!;
      if (tally.last === record) continue;
      tally.last = record;
      tally.count++;
      for (const parent of tally.above) waiting.push(parent);
    }
  }
  return tallies.filter((tally) => tally !== undefined);
}
