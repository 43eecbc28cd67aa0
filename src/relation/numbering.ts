import type { Snapshot } from '../keywords/snapshot.js';

export interface Numbering {
  /** The lowest number that no record has or has had. */
  readonly next: number;
  /** The fresh numbers that records go by, which no `%0` line states. In ascending order. */
  readonly unstated: readonly number[];
}

export function numberingOf(snapshot: Snapshot): Numbering {
  const inStable = Array.from(snapshot.stable.keys.unnumberedSlots(), (slot) => snapshot.idOf(slot));
  const pending = snapshot.pending?.unnumbered.map((entry) => snapshot.idOf(snapshot.firstPendingSlot + entry)) ?? [];
  return { next: snapshot.nextNumber, unstated: [...inStable, ...pending].sort((a, b) => a - b) };
}
