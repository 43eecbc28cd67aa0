import type { Snapshot } from '../../keywords/snapshot.js';
import { identifyRecord } from '../../records/identity.js';
import { likeness } from '../../records/merge/pairing.js';
import { type StoredRecord, versionOf } from '../../records/stored-record.js';
import { numberingOf } from '../numbering.js';
import type { OpenedRecord } from './form.js';

/** A record that has less than this share of its lines in common with another is not offered as that one. */
const LEAST_LIKENESS = 0.3;

export function openForm(snapshot: Snapshot, id: number) {
  const { unstated } = numberingOf(snapshot);
  return { record: snapshot.get(id), freshFrom: unstated.includes(id) ? unstated[0] : undefined };
}

function* recordsFrom(snapshot: Snapshot, first: number): Generator<StoredRecord> {
  for (const slot of snapshot.live.slots()) {
    const id = snapshot.idOf(slot);
    if (id >= first) yield snapshot.get(id)!;
  }
}

/**
 * The record that a form was opened on. Its number does not always say: one that no `%0` line states shifts when a
 * record is typed above it, and a merge in git may give a number to another record. A guess is given only as `likely`.
 */
export function findAgain(snapshot: Snapshot, opened: OpenedRecord): { record?: StoredRecord; likely?: number } {
  const { id, text, freshFrom } = opened;
  const [record, version] = [snapshot.get(id), versionOf(text)];
  if (record?.version === version) return { record };
  if (freshFrom === undefined) {
    const markOf = (lines: string) => identifyRecord(lines).mark?.id;
    const [own, found] = [markOf(text), record && markOf(record.text)];
    if (!own || !found || own === found) return { record };
    for (const other of recordsFrom(snapshot, id)) if (markOf(other.text) === own) return { record: other };
    return {};
  }
  const linesIn = (lines: string) => new Set(lines.split('\n').slice(1, -1));
  const lines = linesIn(text);
  let best: { likely?: number; share: number } = { share: LEAST_LIKENESS };
  for (const other of recordsFrom(snapshot, freshFrom)) {
    if (other.version === version) return { record: other };
    const share = likeness(lines, linesIn(other.text));
    if (share > best.share) best = { likely: other.id, share };
  }
  return { likely: best.likely };
}
