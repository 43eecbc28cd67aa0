import { AsyncLocalStorage } from 'node:async_hooks';
import { join } from 'node:path';
import { QdbError, systemCode } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { NAMES } from '../../reading/names.js';
import { TextChanged } from '../../reading/storage.js';
import { Writer } from '../../store/commit.js';
import { fileIdentity, writeAdvice } from '../../store/file-system.js';
import { Spill } from '../../store/spill.js';
import { warnOfCutRecords } from '../cut-records.js';
import { Recorder } from '../history/recording.js';
import type { Session } from '../session.js';
import { Batch } from './batch.js';
import { ChangeSet } from './change-set.js';
import { save } from './save.js';

const MOST_ATTEMPTS = 8;

/** The writes that the running code is inside of. Another to the same relation would wait for ever. */
const underWay = new AsyncLocalStorage<readonly { folder: string; open: boolean }[]>();

/** Tells a failure to put a large batch aside from one in the caller's own code. */
export function isOfWorkFolder(error: unknown, folder: string): boolean {
  return String((error as NodeJS.ErrnoException)?.path).startsWith(join(folder, NAMES.work));
}

/** The error of a failed write as the user should see it. */
export function explainWrite(error: unknown, shownFolder: string): unknown {
  if (error instanceof TextChanged) {
    return new QdbError(
      'conflict',
      `${shownFolder} was edited while this change was being made. Nothing was changed; try again.`,
    );
  }
  const code = systemCode(error);
  if (!code) return error;
  const message = `Cannot write to ${shownFolder} (${(error as Error).message}). Nothing was changed. ${writeAdvice(code)}, and try again.`;
  return new QdbError('io', message, { cause: error });
}

/**
 * Runs `task` with the lock held, on the text as it then is. When a hand edit or a damaged index gets in
 * its way, nothing has been written, and a `repeatable` task runs again.
 */
export async function withWriter<Result>(
  session: Session,
  repeatable: boolean,
  task: (writer: Writer, snapshot: Snapshot) => Promise<Result> | Result,
): Promise<Result> {
  session.requireOwner('A change');
  const outer = underWay.getStore() ?? [];
  if (outer.some(({ folder, open }) => open && fileIdentity(folder) === fileIdentity(session.folder))) {
    throw new QdbError('usage', 'A transaction is open on this relation. Make the change through that transaction.');
  }
  for (let attempt = 1; ; attempt++) {
    const own = { folder: session.folder, open: true };
    let writer: Writer | undefined;
    let release: (() => void) | undefined;
    try {
      writer = await Writer.begin(session.folder, session.files, session.reporter, session.givesUpOnLock);
      session.holdsLock = true;
      const snapshot = await session.read((snapshot) => {
        if (!repeatable) snapshot.verify();
        // Any query may replace the index. `Stable` is left out, because this write may have to replace it.
        release = session.keepOpen(snapshot.indexHandles);
        return snapshot;
      });
      return await underWay.run([...outer, own], task, writer, snapshot);
    } catch (error) {
      if (session.recover(error) && repeatable && attempt < MOST_ATTEMPTS) continue;
      throw session.explain(explainWrite(error, session.shownFolder));
    } finally {
      own.open = false;
      release?.();
      if (writer) session.holdsLock = false;
      writer?.end();
    }
  }
}

/** The write stands whether or not this works, so a failure must not look like the write's. */
export async function indexAfterWrite(session: Session): Promise<void> {
  try {
    await session.read(() => undefined);
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
    session.reporter.warn(`The change was made, but is not indexed yet. ${error.message}`);
  }
}

export interface WriteOptions {
  /**
   * Set it for values that someone else typed: a path that is new to the record must then name a picture inside
   * the relation's folder.
   */
  readonly confinePaths?: boolean;
}

export interface WriteMode extends WriteOptions {
  /** Makes and checks the change set, and saves nothing. It takes no lock, unless the task `runsOnce`. */
  readonly dryRun?: boolean;
  /** The task cannot run again, so a hand edit that gets in its way is a conflict. */
  readonly runsOnce?: boolean;
  /** For a dry run of the start of a batch: `unique` need not hold yet. */
  readonly unfinished?: boolean;
  /** Stores a value that is not the number or date that its attribute wants, rather than refusing it. */
  readonly keepsMisfits?: boolean;
  /** For the history: the same in the writes to several relations that belong together. */
  readonly sharedId?: string;
}

/** Carries a system error of the task's own past the wording of our errors. */
class TaskError extends Error {}

/** Every change of records or of the Schema is made here: `task` fills a batch, and its change set is saved. */
export async function write<Result>(
  session: Session,
  task: (batch: Batch) => Promise<Result> | Result,
  { confinePaths, dryRun, runsOnce, unfinished, keepsMisfits, sharedId }: WriteMode = {},
): Promise<Result> {
  session.requireOwner('A change');
  const fill = async (batch: Batch) => {
    try {
      return await task(batch);
    } catch (error) {
      throw systemCode(error) && !isOfWorkFolder(error, session.folder) ? new TaskError('', { cause: error }) : error;
    }
  };
  let recorder: Recorder | undefined;
  const run = async (writer: Writer | undefined, snapshot: Snapshot) => {
    recorder = writer && new Recorder(session, snapshot, sharedId);
    const changes = new ChangeSet(snapshot, new Spill(writer));
    try {
      const batch = new Batch(changes, { keepsMisfits });
      if (snapshot.schema.definition.stabilize) batch.stabilize = {};
      const result = await fill(batch);
      if (confinePaths) (await import('./confined-paths.js')).refuseOutsidePaths(session.folder, changes);
      if (!unfinished) batch.unique.verify();
      // Records that already keep their numbers were warned of by an earlier write.
      if (
        !unfinished &&
        (batch.stabilize || snapshot.stable.keys.meta.fresh > 0 || snapshot.pending?.unnumbered.length)
      ) {
        warnOfCutRecords(session, snapshot);
      }
      if (writer && recorder && !dryRun) {
        save(writer, changes, recorder, batch.stabilize);
      }
      return result;
    } finally {
      changes.newTexts.close();
    }
  };
  try {
    if (dryRun && !runsOnce) return await session.read((snapshot) => run(undefined, snapshot));
    const result = await withWriter(session, !runsOnce, run);
    if (recorder?.operation) session.onOperation?.(recorder.operation, session.shownFolder);
    return result;
  } catch (error) {
    throw error instanceof TaskError ? error.cause : error;
  }
}
