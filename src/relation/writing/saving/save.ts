import { areSameBytes } from '../../../base/bytes.js';
import { hexFingerprint } from '../../../base/hashing.js';
import { LIMITS } from '../../../base/limits.js';
import { numberOf, type PendingRole } from '../../../keywords/pending.js';
import type { Snapshot } from '../../../keywords/snapshot.js';
import { NAMES } from '../../../reading/names.js';
import { keptNumberText, statedNextNumber } from '../../../reading/pending-files.js';
import { markOfContent } from '../../../reading/stamp.js';
import { surveyFiles } from '../../../reading/survey.js';
import { readSurveyed } from '../../../reading/text-file.js';
import { toScannable } from '../../../records/encoding.js';
import type { Commit, FileWrite, Writer } from '../../../store/commit.js';
import { withLineEnd } from '../../../store/file-composer.js';
import type { ChangeSet } from '../change-set.js';
import { nextNumberComments } from './next-number-comments.js';
import { isBareDeletion, isDeletion, PendingWrites, pendingTextWith, pendingWrite } from './pending-writes.js';
import { type Insertion, needsPlacing, PuttingBack } from './put-back.js';
import { type Replacer, rewrittenStable } from './stable-rewrite.js';

/** A batch of more records goes straight into `Stable`, which takes one synced file and not one a record. */
const MOST_PENDING_FILES = 32;

export interface StabilizeOptions {
  /** Which version stands where a record was changed both in `Stable` and in `Changes/`. The other is dropped. */
  readonly prefer?: 'stable' | 'changes';
}

function stableWrite(
  snapshot: Snapshot,
  replace: Replacer,
  appended: Iterable<Buffer>,
  insertions?: Insertion[],
): FileWrite {
  const content = rewrittenStable(snapshot, replace, appended, insertions);
  return { name: NAMES.stable, content, expected: markOfContent(snapshot.survey.stable.stamp) };
}

/** Gives the records of `Stable` that go by a fresh number their `%0` line. */
function numbering(snapshot: Snapshot): Replacer {
  const unnumbered = new Set(snapshot.stable.keys.unnumberedSlots());
  return (slot) => (unnumbered.has(slot) ? Buffer.from(snapshot.read(slot).text) : undefined);
}

/** Moves each pending record that goes by a fresh number, in the files chosen, to a file of that number. */
function settleNumbers(files: PendingWrites, changes: ChangeSet, isChosen: (role: PendingRole) => boolean): void {
  const { snapshot } = changes;
  for (const entry of snapshot.pending?.unnumbered ?? []) {
    const slot = snapshot.firstPendingSlot + entry;
    if (isChosen(snapshot.pendingFileOf(slot)!)) files.put(snapshot.idOf(slot), changes.textAfter(snapshot.idOf(slot)));
  }
}

function intoPendingFiles(changes: ChangeSet): FileWrite[] {
  const { snapshot } = changes;
  const files = new PendingWrites(snapshot);
  for (const role of snapshot.pending?.files ?? []) if (role.movedTo !== undefined) files.move(role);
  for (const id of changes.newTexts.ids()) files.put(id, changes.textAfter(id));
  settleNumbers(files, changes, () => true);
  return files.writes();
}

function intoStable(changes: ChangeSet, { prefer }: StabilizeOptions = {}): FileWrite[] {
  const { snapshot, newTexts, paragraphs } = changes;
  const roles = snapshot.pending?.files ?? [];
  const clashing = new Set(roles.filter(({ clash }) => clash).map(numberOf));
  const waits = (role: PendingRole) => role.clash !== undefined && prefer === undefined;
  const files = new PendingWrites(snapshot);
  for (const role of roles.filter(waits)) if (role.movedTo !== undefined) files.move(role);
  for (const id of prefer ? [] : clashing) if (newTexts.has(id)) files.put(id, changes.textAfter(id));
  settleNumbers(files, changes, waits);

  const replacements = new Map([...paragraphs].map(([slot, { after }]) => [slot, Buffer.from(after)]));
  const merged: Buffer[] = [];
  for (const role of roles.filter((role) => !waits(role))) {
    const yields = role.clash !== undefined && prefer === 'stable';
    const text = pendingTextWith(snapshot, role, (entry) => {
      const slot = snapshot.firstPendingSlot + entry;
      if (entry === role.main && (yields || role.superseded || isBareDeletion(snapshot, entry))) return '';
      return snapshot.live.has(slot) ? changes.textAfter(snapshot.idOf(slot)) : paragraphs.get(slot)?.after;
    });
    if (role.replaces === undefined || yields) merged.push(Buffer.from(text));
    else replacements.set(role.replaces, Buffer.from(text));
  }

  const number = numbering(snapshot);
  const replace: Replacer = (slot) =>
    snapshot.live.has(slot) && newTexts.has(snapshot.idOf(slot))
      ? newTexts.get(snapshot.idOf(slot))
      : (replacements.get(slot) ?? number(slot));
  const back = changes.places.size > 0 ? new PuttingBack(changes, (id) => clashing.has(id)) : undefined;
  const isAppended = (id: number) => snapshot.slotOf(id) === undefined && !clashing.has(id) && !back?.ids.has(id);
  function* appended() {
    yield* merged;
    for (const id of newTexts.ids()) if (isAppended(id)) yield newTexts.get(id);
  }
  const removals = roles.filter((role) => !waits(role)).map((role) => pendingWrite(snapshot, role.name, ''));
  return [stableWrite(snapshot, replace, appended(), back?.insertions()), ...files.writes(), ...removals];
}

function schemaWrite({ survey }: Snapshot, text: string): FileWrite {
  const { lineEnd } = toScannable(readSurveyed(survey.storage, survey.schema));
  const content = [withLineEnd(Buffer.from(text), lineEnd)];
  return { name: NAMES.schema, content, expected: markOfContent(survey.schema.stamp) };
}

/** Whether no file has been edited since the snapshot. Where times are too recent to tell, the bytes do. */
function isAsRead(folder: string, snapshot: Snapshot): boolean {
  const { survey, stable, pending } = snapshot;
  if (!survey.stable.stamp.settled) for (const block of stable.keys.blocks()) stable.readBlock(block);
  const isSame = (role: PendingRole, index: number) => {
    const file = survey.pending[index]!;
    if (file.stamp.settled) return true;
    const { bytes } = toScannable(readSurveyed(survey.storage, file));
    return role.mergedFrom
      ? hexFingerprint(bytes) === role.mergedFrom.hash
      : areSameBytes(bytes, snapshot.pendingText(role));
  };
  return surveyFiles(survey.storage, folder).mark === survey.mark && (pending?.files ?? []).every(isSame);
}

export function hasWork(
  { snapshot, newTexts, paragraphs, schema, reversal }: ChangeSet,
  stabilize?: StabilizeOptions,
): boolean {
  if (newTexts.size + paragraphs.size > 0 || schema || reversal) return true;
  return stabilize !== undefined && (snapshot.pending !== undefined || snapshot.unnumberedCount > 0);
}

/** The files for a change set. They make the numbers that records go by last: in `Stable` if that is written, else beside it. */
export function commitOf(writer: Writer, changes: ChangeSet, stabilize?: StabilizeOptions): Commit {
  const { snapshot, newTexts, schema, nextNumber } = changes;
  const { survey, stable, pending } = snapshot;
  const large = newTexts.size + (pending?.unnumbered.length ?? 0) > MOST_PENDING_FILES;
  const isCrowded = survey.pending.length + newTexts.size > LIMITS.pendingFiles;
  const rewritesStable = stabilize || large || isCrowded || needsPlacing(changes);
  const planned = rewritesStable ? intoStable(changes, stabilize) : intoPendingFiles(changes);
  const writes = planned.filter(({ content, expected }) => content || expected);
  if (schema) writes.push(schemaWrite(snapshot, schema.after));
  // A number has to be guarded once it has been given out, or when its record goes.
  const numbersMove =
    nextNumber > stable.keys.meta.nextNumber ||
    [...newTexts.ids()].some((id) => newTexts.isEmpty(id)) ||
    (pending?.files ?? []).some(({ main }) => main !== undefined && isDeletion(snapshot, main));
  const kept = rewritesStable ? '' : nextNumberComments(snapshot);
  const isOutdated = (numbersMove && nextNumber > statedNextNumber(survey)) || kept !== keptNumberText(survey);
  if (isOutdated || !writes.some(({ content }) => content)) {
    // One mistyped number in `Stable` must not use up all the others for good.
    const stated = numbersMove || nextNumber <= LIMITS.recordNumber ? nextNumber : statedNextNumber(survey);
    const content = [Buffer.from(`${stated}\n${kept}`)];
    writes.push({ name: NAMES.nextNumber, content, expected: markOfContent(survey.nextNumber.stamp) });
  }
  return { writer, writes, isAsRead: () => isAsRead(writer.folder, snapshot) };
}
