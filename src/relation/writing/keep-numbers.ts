import { numberOf } from '../../keywords/pending.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { formatKeptNumber, lineMarks } from '../../reading/kept-numbers.js';

/** With more unnumbered records than this, their lines go unmarked, since every query reads the file. */
const MOST_MARKED = 1000;

/** The lines for `Additions/NextNumber` by which the unnumbered records of `Stable` keep the numbers that they go by. */
export function keptNumberLines(snapshot: Snapshot): string {
  const slots = snapshot.stable.keys.unnumberedSlots();
  const changed = new Map(snapshot.pending?.files.map((role) => [role.replaces, numberOf(role)]));
  return Array.from(slots, (slot) => {
    const { id, version, text } = snapshot.read(slot);
    const marks = slots.length > MOST_MARKED ? [] : lineMarks(text);
    return formatKeptNumber({ number: changed.get(slot) ?? id, version, marks });
  }).join('');
}
