import { readFileSync } from 'node:fs';
import { areSameBytes } from '../../base/bytes.js';
import type { PendingRole } from '../../keywords/pending.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { toScannable } from '../../records/encoding.js';
import type { FileWrite, Writer } from '../../store/commit.js';
import { NAMES } from '../../store/names.js';
import { statedNextNumber } from '../../store/pending-files.js';
import type { Spill } from '../../store/spill.js';
import { markOfContent } from '../../store/stamp.js';
import { surveyFiles } from '../../store/survey.js';
import {
  isBareDeletion,
  isDeletion,
  PendingWrites,
  pendingTextWith,
  pendingWrite,
  textAfter,
} from './pending-writes.js';
import { type Replacer, rewrittenStable } from './stable-rewrite.js';

/** A batch of more records goes straight into `Stable`, which takes one synced file and not one a record. */
const MOST_PENDING_FILES = 32;
const NOTHING = Buffer.alloc(0);

/** Which version stands where a record was changed both in `Stable` and in `Changes/`. */
export type Preference = 'stable' | 'changes';

export interface Saving {
  readonly snapshot: Snapshot;
  readonly edits: Spill;
  readonly nextNumber: number;
  /** Merge the pending files into `Stable`, however small the batch. */
  readonly stabilize?: boolean;
  readonly prefer?: Preference;
  /** With `stabilize`: new lines for paragraphs that are no records, by slot. */
  readonly paragraphs?: ReadonlyMap<number, Buffer>;
  /** Other files to write in the same commit. */
  readonly along?: readonly FileWrite[];
}

function stableWrite(snapshot: Snapshot, replace: Replacer, appended: Iterable<Buffer>): FileWrite {
  const content = rewrittenStable(snapshot, replace, appended);
  return { name: NAMES.stable, content, expected: markOfContent(snapshot.survey.stable.stamp) };
}

/** Gives the records of `Stable` that go by a fresh number their `%0` line. */
function numbering(snapshot: Snapshot): Replacer {
  const { keys } = snapshot.stable;
  const live = keys.live();
  return (slot) =>
    keys.meta.unnumbered > 0 && live.has(slot) && keys.idOf(slot) >= keys.meta.firstFresh
      ? Buffer.from(snapshot.read(slot).text)
      : undefined;
}

/** Moves each pending record that goes by a fresh number, in the files chosen, to a file of that number. */
function settleNumbers(
  files: PendingWrites,
  { snapshot, edits }: Saving,
  isChosen: (role: PendingRole) => boolean,
): void {
  for (const entry of snapshot.pending?.unnumbered ?? []) {
    const slot = snapshot.firstPendingSlot + entry;
    if (isChosen(snapshot.pendingFileOf(slot)!)) files.put(snapshot.idOf(slot), textAfter(snapshot, edits, slot));
  }
}

function intoPendingFiles(saving: Saving): FileWrite[] {
  const { snapshot, edits } = saving;
  const files = new PendingWrites(snapshot);
  for (const id of edits.ids()) files.put(id, edits.get(id)?.toString() ?? '');
  settleNumbers(files, saving, () => true);
  const unnumbered = snapshot.stable.keys.meta.unnumbered > 0;
  return [...(unnumbered ? [stableWrite(snapshot, numbering(snapshot), [])] : []), ...files.writes()];
}

function intoStable(saving: Saving): FileWrite[] {
  const { snapshot, edits, prefer, paragraphs } = saving;
  const roles = snapshot.pending?.files ?? [];
  const waits = (role: PendingRole) => role.clash !== undefined && prefer === undefined;
  const numberOf = (role: PendingRole) => Number(role.name.slice(role.name.indexOf('/') + 1));
  const waiting = new Map(roles.filter(waits).map((role) => [numberOf(role), role]));
  const files = new PendingWrites(snapshot);
  for (const id of waiting.keys()) if (edits.has(id)) files.put(id, edits.get(id)?.toString() ?? '');
  settleNumbers(files, saving, waits);

  const replacements = new Map<number, Buffer>();
  const merged: Buffer[] = [];
  for (const role of roles.filter((role) => !waits(role))) {
    const yields = role.clash !== undefined && prefer === 'stable';
    const text = pendingTextWith(snapshot, role, (entry) => {
      const slot = snapshot.firstPendingSlot + entry;
      if (entry === role.main && (yields || role.superseded || isBareDeletion(snapshot, entry))) return '';
      return snapshot.live.has(slot) ? textAfter(snapshot, edits, slot) : paragraphs?.get(slot)?.toString();
    });
    if (role.replaces === undefined || yields) merged.push(Buffer.from(text));
    else replacements.set(role.replaces, Buffer.from(text));
  }

  const number = numbering(snapshot);
  const replace: Replacer = (slot) => {
    const edited = snapshot.live.has(slot) ? edits.get(snapshot.idOf(slot)) : paragraphs?.get(slot);
    return edited === null ? NOTHING : (edited ?? replacements.get(slot) ?? number(slot));
  };
  function* appended() {
    yield* merged;
    for (const id of edits.ids()) {
      if (snapshot.slotOf(id) === undefined && !waiting.has(id)) yield edits.get(id) ?? NOTHING;
    }
  }
  const removals = roles.filter((role) => !waits(role)).map((role) => pendingWrite(snapshot, role.name, ''));
  return [stableWrite(snapshot, replace, appended()), ...files.writes(), ...removals];
}

/** Whether no file has been edited since the snapshot. Where times are too recent to tell, the bytes do. */
export function isAsRead(folder: string, snapshot: Snapshot): boolean {
  const { survey, stable, pending } = snapshot;
  if (!survey.stable.stamp.settled) for (const block of stable.keys.blocks()) stable.readBlock(block);
  const isSame = (role: PendingRole, index: number) => {
    const { path, stamp } = survey.pending[index]!;
    return stamp.settled || areSameBytes(toScannable(readFileSync(path)).bytes, snapshot.pendingText(role));
  };
  return surveyFiles(folder).mark === survey.mark && (pending?.files ?? []).every(isSame);
}

/** Writes a batch, and with it the numbers of all records that have gone by a fresh one. */
export function save(writer: Writer, saving: Saving): void {
  const { snapshot, edits, nextNumber, stabilize, paragraphs, along = [] } = saving;
  const { survey, stable, pending } = snapshot;
  const unnumbered = stable.keys.meta.unnumbered + (pending?.unnumbered.length ?? 0);
  if (edits.size + (paragraphs?.size ?? 0) + along.length === 0 && !(stabilize && (pending || unnumbered > 0))) return;

  const large = edits.size + (pending?.unnumbered.length ?? 0) > MOST_PENDING_FILES;
  const planned = stabilize || large ? intoStable(saving) : intoPendingFiles(saving);
  const writes = [...planned, ...along].filter(({ content, expected }) => content || expected);
  // A number has to be guarded once it has been given out, or when its record goes.
  const numbersMove =
    nextNumber > stable.keys.meta.nextNumber ||
    [...edits.ids()].some((id) => edits.isDeleted(id)) ||
    (pending?.files ?? []).some(({ main }) => main !== undefined && isDeletion(snapshot, main));
  if ((numbersMove && nextNumber > statedNextNumber(survey)) || !writes.some(({ content }) => content)) {
    const content = [Buffer.from(`${nextNumber}\n`)];
    writes.push({ name: NAMES.nextNumber, content, expected: markOfContent(survey.nextNumber.stamp) });
  }
  writer.commit(writes, () => isAsRead(writer.folder, snapshot));
}
