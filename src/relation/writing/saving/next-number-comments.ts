import { numberOf } from '../../../keywords/pending.js';
import type { Snapshot } from '../../../keywords/snapshot.js';
import { formatKeptNumber, lineMarks } from '../../../reading/kept-numbers.js';
import { commonVersionLine, commonVersions } from '../../../reading/pending-files.js';
import { notedVersion } from './pending-writes.js';

/** With more unnumbered records than this, their lines go unmarked, since every query reads the file. */
const MOST_MARKED = 1000;

/** The lines by which the unnumbered records of `Stable` keep the numbers that they go by. */
function keptNumberLines(snapshot: Snapshot): string {
  const slots = snapshot.stable.keys.unnumberedSlots();
  const changed = new Map(snapshot.pending?.files.map((role) => [role.replaces, numberOf(role)]));
  return Array.from(slots, (slot) => {
    const { id, version, text } = snapshot.read(slot);
    const marks = slots.length > MOST_MARKED ? [] : lineMarks(text);
    return formatKeptNumber({ number: changed.get(slot) ?? id, version, marks });
  }).join('');
}

/**
 * An edit in `Stable` that was merged with a change is a text that no query has shown, so history does not have it.
 * Yet it is what the change replaces from now on, and the next edit there is merged from it.
 */
function commonVersionLines(snapshot: Snapshot): string {
  const known = commonVersions(snapshot.survey);
  const needed = new Map<string, string>();
  for (const role of snapshot.pending?.files ?? []) {
    const noted = role.mergedFrom?.version ?? (known.size > 0 && notedVersion(snapshot, role));
    if (noted && known.has(noted)) needed.set(noted, known.get(noted)!);
    const standing = role.mergedFrom && snapshot.read(role.replaces!);
    if (standing) needed.set(standing.version, standing.text);
  }
  return Array.from(needed, ([version, text]) => commonVersionLine(version, text)).join('');
}

/** What a write that leaves `Stable` alone has to remember of it, under the number in `Additions/NextNumber`. */
export function nextNumberComments(snapshot: Snapshot): string {
  return keptNumberLines(snapshot) + commonVersionLines(snapshot);
}
