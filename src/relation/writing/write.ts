import { QdbError, systemCode } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { Writer } from '../../store/commit.js';
import { warnOfCutRecords } from '../cut-records.js';
import type { Session } from '../session.js';
import type { Batch, BatchMode } from './batch.js';
import { inspectWrite } from './inspection.js';
import { JointWrite } from './joint-write.js';
import { refuseManyRecords } from './size-limits.js';
import { type Turn, takeTurn } from './turn.js';
import { explainWrite, GaveWay, isOfWorkFolder } from './write-errors.js';

const MOST_ATTEMPTS = 8;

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
  for (let attempt = 1; ; attempt++) {
    let turn: Turn | undefined;
    try {
      turn = await takeTurn(session, repeatable);
      const { writer, snapshot } = turn;
      return await turn.run(() => task(writer, snapshot));
    } catch (error) {
      if ((error instanceof GaveWay || session.recover(error)) && repeatable && attempt < MOST_ATTEMPTS) continue;
      throw session.explain(explainWrite(error, session.shownFolder));
    } finally {
      turn?.end();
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

export interface WriteMode extends WriteOptions, BatchMode {
  /** Makes and checks the change set, and saves nothing. It takes no lock, unless the task `runsOnce`. */
  readonly dryRun?: boolean;
  /** The task cannot run again, so a hand edit that gets in its way is a conflict. */
  readonly runsOnce?: boolean;
  /** For a dry run of the start of a batch: `unique` and the links need not hold yet. */
  readonly unfinished?: boolean;
  /** It is meant to tidy values, and so is refused if it would make a record public. */
  readonly tidies?: boolean;
}

/** Carries a system error of the task's own past the wording of our errors. */
class TaskError extends Error {}

/** Every change of records or of the Schema is made here: `task` fills a batch, and its change set is saved. */
export async function write<Result>(
  session: Session,
  task: (batch: Batch, joint: JointWrite) => Promise<Result> | Result,
  mode: WriteMode = {},
): Promise<Result> {
  const { confinePaths, dryRun, runsOnce, unfinished, tidies } = mode;
  session.requireOwner('A change');
  let joint!: JointWrite;
  const fill = async (batch: Batch) => {
    try {
      return await task(batch, joint);
    } catch (error) {
      throw systemCode(error) && !isOfWorkFolder(error, session.folder) ? new TaskError('', { cause: error }) : error;
    }
  };
  const run = async (writer: Writer | undefined, snapshot: Snapshot) => {
    joint = new JointWrite(mode);
    try {
      const { batch } = joint.add(session, snapshot, writer);
      const { changes } = batch;
      const result = await fill(batch);
      for (const part of joint.parts) refuseManyRecords(part.batch.changes);
      if (confinePaths) (await import('./confined-paths.js')).refuseOutsidePaths(session.folder, changes);
      if (!unfinished) {
        batch.unique.verify();
        if (joint.needsLinksSettled) await (await import('../links/settle-links.js')).refuseFaultyLinks(joint);
        joint.verify();
        if (tidies) await (await import('../public/disclosure.js')).refuseDisclosure(joint);
      }
      // Records that already keep their numbers were warned of by an earlier write.
      if (
        !unfinished &&
        (batch.stabilize || snapshot.stable.keys.meta.fresh > 0 || snapshot.pending?.unnumbered.length)
      ) {
        warnOfCutRecords(session, snapshot);
      }
      await inspectWrite(session, joint);
      if (!dryRun) joint.save();
      joint.tellOfOthers();
      return result;
    } catch (error) {
      joint.recover(error);
      throw error;
    } finally {
      joint.end();
    }
  };
  try {
    if (dryRun && !runsOnce) return await session.read((snapshot) => run(undefined, snapshot));
    const result = await withWriter(session, !runsOnce, run);
    const operation = joint.parts[0]!.recorder?.operation;
    if (operation) session.onOperation?.(operation, session.shownFolder);
    return result;
  } catch (error) {
    throw error instanceof TaskError ? error.cause : error;
  }
}
