import type { Snapshot } from '../keywords/snapshot.js';

export interface Numbering {
  /** The lowest number that no record has or has had. */
  readonly next: number;
  /** The fresh numbers that records go by, which no `%0` line states. In ascending order. */
  readonly unstated: readonly number[];
}

export function numberingOf(snapshot: Snapshot): Numbering {
  const { firstFresh, unnumbered } = snapshot.stable.keys.meta;
  const inStable = Array.from({ length: unnumbered }, (_, at) => firstFresh + at);
  const pending = snapshot.pending?.unnumbered.map((entry) => snapshot.idOf(snapshot.firstPendingSlot + entry)) ?? [];
  return { next: snapshot.nextNumber, unstated: [...inStable, ...pending].sort((a, b) => a - b) };
}
