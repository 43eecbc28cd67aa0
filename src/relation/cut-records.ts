import { describeProblem } from '../base/errors.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { NAMES } from '../reading/names.js';
import { lineCounter } from '../records/lines.js';
import { parseEntries } from '../records/parse-records.js';
import { passages } from './passages.js';
import { attributesOf, fitTogether, hasHeader, looksCutOff } from './record-checks.js';
import type { Session } from './session.js';

const MOST_WARNINGS = 20;

/** Warns of each record without a `%0` line that looks like the rest of the one above it, cut off by a blank line. */
export function warnOfCutRecords(session: Session, snapshot: Snapshot): void {
  const { schema, stable, pending } = snapshot;
  const isDeleted = (slot: number) => snapshot.slotOf(snapshot.idOf(slot)) === undefined;
  const unnumbered = new Set(stable.keys.unnumberedSlots().filter((slot) => !isDeleted(slot)));
  for (const entry of pending?.unnumbered ?? []) unnumbered.add(snapshot.firstPendingSlot + entry);
  if (unnumbered.size === 0) return;
  const counts = new Map(stable.keys.blocks().map(({ firstSlot, count }) => [firstSlot, count]));
  let warnings = 0;
  let earlier: Uint8Array | undefined;
  for (const { name, bytes, firstLine, firstSlot } of passages(snapshot)) {
    const before = name === NAMES.stable ? earlier : undefined;
    earlier = bytes;
    const slots = Array.from({ length: counts.get(firstSlot) ?? 0 }, (_, index) => firstSlot + index);
    if (name === NAMES.stable && slots.length > 0 && !slots.some((slot) => unnumbered.has(slot))) continue;
    const entries = parseEntries(schema, bytes);
    const lineOf = lineCounter(bytes, firstLine);
    for (const [index, entry] of entries.entries()) {
      if (!unnumbered.has(firstSlot + index) || hasHeader(bytes, entry)) continue;
      const above = entries[index - 1] ?? (before && parseEntries(schema, before).at(-1));
      if (above?.kind !== 'record' || !fitTogether(attributesOf(above), attributesOf(entry))) continue;
      const message = `warning: ${looksCutOff(snapshot.idOf(firstSlot + index))}`;
      session.reporter.warn(describeProblem({ file: session.shown(name), line: lineOf(entry.start), message }));
      if (++warnings === MOST_WARNINGS) return;
    }
  }
}
