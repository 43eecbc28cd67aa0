import { userInfo } from 'node:os';
import { unlessRefused } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { counted } from '../../base/text.js';
import { type AnyChange, decodedChange } from '../../history/change-frame.js';
import { cannotWrite, History, isHistoryFailure } from '../../history/history.js';
import type { Operation, Origin } from '../../history/operation.js';
import { StableOrder } from '../../history/places.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { NAMES } from '../../reading/names.js';
import { surveyFiles } from '../../reading/survey.js';
import type { FileWrite } from '../../store/commit.js';
import { disk } from '../../store/disk.js';
import { isWritable } from '../../store/held-files.js';
import { lockIfFree } from '../../store/work-folder.js';
import { shellWord } from '../../system/shell-word.js';
import type { ChangeSet } from '../writing/change-set.js';
import type { Recorded } from './recorded.js';
import { keepsHistory, noteSeen, seenMark } from './seen.js';

/** An edit from outside that removes this share of the records, and at least so many or all, gets a warning. */
const LARGE_LOSS = { share: 0.2, records: 3 };
const LONGEST_COMMAND = 400;

function accountName(): string {
  // An account in a container often has no name.
  return unlessRefused(() => userInfo().username) ?? process.env.USER ?? `user ${process.getuid?.()}`;
}

export function describeOrigin({ user = accountName(), command = 'library' }: Origin) {
  return { user, command: command.length > LONGEST_COMMAND ? `${command.slice(0, LONGEST_COMMAND)}…` : command };
}

/** Runs a step of keeping the history. If that fails, the user is told and the work at hand goes on. */
export function unlessHistoryFails<Result>(reporter: Recorded['reporter'], step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (!isHistoryFailure(error)) throw error;
    reporter.warn(cannotWrite(error));
    return undefined;
  }
}

/** With the lock held: records what was edited from outside, and gives a history that is in step with the text. */
export function caughtUp(relation: Recorded, snapshot: Snapshot): History {
  const history = new History(relation);
  const edit = history.isInStep(snapshot) ? undefined : history.catchUp(snapshot);
  if (!edit) return history;
  const lost = edit.deleted - edit.added;
  const before = snapshot.live.count() + lost;
  if (lost >= before * LARGE_LOSS.share && lost >= Math.max(1, Math.min(before, LARGE_LOSS.records))) {
    const wayBack = `qdb undo ${shellWord(relation.shownFolder)} ${edit.operation}`;
    const share = `${counted(edit.deleted, 'record')} of ${before}`;
    relation.reporter.warn(`An edit from outside qdb has removed ${share}. To get them back: ${wayBack}`);
  }
  return history;
}

/**
 * What a reader does when the history may not have seen the text. It waits for the lock no longer than it is told,
 * since a writer who holds it records the edit by itself.
 */
export async function noticeEdit(
  relation: Recorded,
  snapshot: Snapshot,
  patienceMs: number,
): Promise<'done' | 'busy' | 'outdated'> {
  const { folder, files, reporter, cache } = relation;
  if (!isWritable(folder)) return 'done';
  let release: (() => void) | undefined;
  try {
    let mark = seenMark(cache, folder, snapshot);
    if (!new History(relation).isInStep(snapshot)) {
      release = await lockIfFree(folder, files, patienceMs);
      // A write that was cut off has a head of its own to move into place, which is the next writer's job.
      if (!release || disk.stamp(`${folder}/${NAMES.journal}`).mark) return 'busy';
      if (surveyFiles(disk, folder).mark !== snapshot.survey.mark) return 'outdated';
      caughtUp(relation, snapshot);
      mark = seenMark(cache, folder, snapshot);
    }
    noteSeen(cache, mark);
  } catch (error) {
    if (!isHistoryFailure(error)) throw error;
    reporter.warn(cannotWrite(error));
  } finally {
    release?.();
  }
  return 'done';
}

function* changesIn(changes: ChangeSet): Generator<AnyChange> {
  let order: StableOrder | undefined;
  for (const change of changes.recordsInBytes()) {
    if (change.after.length === 0) order ??= new StableOrder(changes.snapshot);
    yield change.after.length === 0 ? { ...decodedChange(change), ...order!.placeOf(change.id) } : change;
  }
  for (const [was, id] of changes.renumbered) yield { id, was, before: '', after: '' };
}

/** Keeps the history of one write, which holds the lock. */
export class Recorder {
  readonly #history: History | undefined;
  /** What the commit records. */
  operation: Operation | undefined;

  constructor(
    private readonly relation: Recorded,
    snapshot: Snapshot,
  ) {
    if (keepsHistory(snapshot))
      this.#history = unlessHistoryFails(relation.reporter, () => caughtUp(relation, snapshot));
  }

  /** The writes of a commit, and after them the history's head. */
  withHistory(
    writes: readonly FileWrite[],
    changes: ChangeSet,
    shared?: Pick<Operation, 'sharedId' | 'relations'>,
  ): readonly FileWrite[] {
    const { reporter, origin } = this.relation;
    const about = { ...describeOrigin(origin), schema: changes.schema, ...changes.reversal, ...shared };
    const made = unlessHistoryFails(reporter, () =>
      this.#history?.withOperation(changes.snapshot, writes, about, changesIn(changes)),
    );
    if (!made?.head) return writes;
    this.operation = made.operation;
    this.#warnIfLong(this.#history!);
    const onFailure = (error: unknown) => {
      this.operation = undefined;
      reporter.warn(cannotWrite(error));
    };
    return [...made.writes, { ...made.head, onFailure }];
  }

  /** A long history must neither stop a write nor lose its start unasked. */
  #warnIfLong({ head }: History): void {
    const length = head!.files.reduce((sum, { first, last }) => sum + last - first + 1, head!.recent.length);
    if (length < LIMITS.operations) return;
    const what = `The history is past its limit of ${counted(LIMITS.operations, 'operation')}, so log and undo are slow.`;
    const wayOut = `qdb log ${shellWord(this.relation.shownFolder)} --forget-before DATE`;
    this.relation.reporter.warn(`${what} Changes are still recorded. To erase the oldest: ${wayOut}`);
  }
}
