import type { Segment } from '../keywords/segment.js';
import type { Snapshot } from '../keywords/snapshot.js';

/** The slots of the live records that hold a value, numbered among all of the segment's; twice if they hold it twice. */
export function liveHolders({ live }: Snapshot, segment: Segment, value: number): number[] {
  return Array.from(segment.recordsOf(value), (record) => segment.firstSlot + record).filter((slot) => live.has(slot));
}
