import { compareKeys } from '../base/compare-keys.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RecordSet } from '../reading/record-set.js';
import { type Plan, positiveTerms } from './plan.js';
import type { Distances } from './select.js';

/** Compares two slots. */
export type Order = (a: number, b: number) => number;

export function byNumber(snapshot: Snapshot): Order {
  return (a, b) => snapshot.idOf(a) - snapshot.idOf(b);
}

/** A step along the records in the order of their numbers is about so many times quicker than comparing two hits. */
const STEPS_FOR_A_HIT = 4;

/** Some members of a set, among which are the `count` with the lowest numbers. Of many hits, it meets only the first. */
export function lowestNumbered(snapshot: Snapshot, set: RecordSet, count: number): Uint32Array {
  const { firstPendingSlot, slotCount, stable } = snapshot;
  const byId = stable.keys.file.array('slotsById');
  const hits = set.count();
  const steps = hits > count * STEPS_FOR_A_HIT ? Math.min(byId.length, hits * STEPS_FOR_A_HIT) : 0;
  const found: number[] = [];
  for (let at = 0; at < steps && found.length < count; at++) if (set.has(byId.at(at))) found.push(byId.at(at));
  if (found.length < count) return set.slots();
  for (const slot of set.view(firstPendingSlot, slotCount - firstPendingSlot).slots())
    found.push(firstPendingSlot + slot);
  return Uint32Array.from(found);
}

/** Nearest first; among equals the example itself, then by record number. */
export function byDistance(snapshot: Snapshot, plan: Plan, distances: Distances): Order {
  const examples = new Set(
    positiveTerms(plan).map((term) => (term.kind === 'picture' ? term.term.example : undefined)),
  );
  const tieBreak = byNumber(snapshot);
  return (a, b) =>
    distances[a] === distances[b]
      ? Number(examples.has(b)) - Number(examples.has(a)) || tieBreak(a, b)
      : compareKeys(distances[a], distances[b]);
}

export function membersFirst(set: RecordSet | undefined): Order | undefined {
  return set && ((a, b) => Number(set.has(b)) - Number(set.has(a)));
}

/** By the first of these that tells two slots apart. */
export function inTurn(given: readonly (Order | undefined)[]): Order {
  const orders = given.filter((order) => order !== undefined);
  if (orders.length === 1) return orders[0]!;
  return (a, b) => {
    for (const order of orders) {
      const result = order(a, b);
      if (result !== 0) return result;
    }
    return 0;
  };
}
