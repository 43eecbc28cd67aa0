import type { Problem } from '../base/errors.js';
import { numberOf } from '../keywords/pending.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { NAMES } from '../reading/names.js';
import { countLines } from '../records/lines.js';
import type { Session } from './session.js';

/** The line of `Stable` on which each of these slots' entries starts. */
function stableLines({ stable }: Snapshot, slots: readonly number[]): Map<number, number> {
  const lines = new Map<number, number>();
  let line = 1;
  for (const block of slots.length > 0 ? stable.keys.blocks() : []) {
    const bytes = stable.readBlock(block);
    for (const slot of slots.filter((slot) => slot >= block.firstSlot && slot < block.firstSlot + block.count)) {
      lines.set(slot, line + countLines(bytes, 0, stable.placeOf(slot).start));
    }
    line += countLines(bytes);
  }
  return lines;
}

/** The records that were changed both in `Stable` and in `Changes/`, each with both its places. */
export function clashesOf(session: Session, snapshot: Snapshot): Problem[] {
  const roles = (snapshot.pending?.files ?? []).filter((role) => role.clash);
  const lines = stableLines(
    snapshot,
    roles.flatMap(({ replaces }) => replaces ?? []),
  );
  const stable = session.shown(NAMES.stable);
  return roles.flatMap((role) => {
    const id = numberOf(role);
    const file = session.shown(role.name);
    const start = snapshot.segments.at(-1)!.perRecord('Start').at(role.main!);
    const line = 1 + countLines(snapshot.pendingText(role), 0, start);
    if (role.replaces === undefined) {
      return [
        { file, line, id, message: `record ${id} was removed from ${stable} while this change to it was waiting` },
      ];
    }
    const stableLine = lines.get(role.replaces)!;
    return [
      {
        file: stable,
        line: stableLine,
        id,
        message: `record ${id} was edited here while another version waits in ${file}:${line}`,
      },
      {
        file,
        line,
        id,
        message: `record ${id} waits here, and is what queries show, but was also edited in ${stable}:${stableLine}`,
      },
    ];
  });
}
