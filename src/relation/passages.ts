import type { Snapshot } from '../keywords/snapshot.js';
import { NAMES } from '../reading/names.js';
import { countLines } from '../records/lines.js';

/** A stretch of one file's text, and the slot of its first entry. */
interface Passage {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly firstLine: number;
  readonly firstSlot: number;
}

/** The slots of all entries, in runs in the order of the text. */
export function slotRuns({ stable, pending, firstPendingSlot }: Snapshot): { firstSlot: number; count: number }[] {
  const ofPending = (pending?.files ?? []).map(({ first, count }) => ({ firstSlot: firstPendingSlot + first, count }));
  return [...stable.keys.blocks(), ...ofPending];
}

/** All of the text, in the order of its slots. */
export function* passages(snapshot: Snapshot): Generator<Passage> {
  const { stable, pending, firstPendingSlot } = snapshot;
  let firstLine = 1;
  for (const block of stable.keys.blocks()) {
    const bytes = stable.readBlock(block);
    yield { name: NAMES.stable, bytes, firstLine, firstSlot: block.firstSlot };
    firstLine += countLines(bytes);
  }
  for (const role of pending?.files ?? []) {
    yield {
      name: role.name,
      bytes: snapshot.pendingText(role),
      firstLine: 1,
      firstSlot: firstPendingSlot + role.first,
    };
  }
}
