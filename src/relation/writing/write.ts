import { AsyncLocalStorage } from 'node:async_hooks';
import { join } from 'node:path';
import { QdbError, systemCode } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { Writer } from '../../store/commit.js';
import { NAMES } from '../../store/names.js';
import { Spill } from '../../store/spill.js';
import { TextChanged } from '../../store/text-file.js';
import type { Session } from '../session.js';
import { save } from './save.js';
import { Batch, type Transaction } from './transaction.js';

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
  const wayOut = /^(ENOSPC|EDQUOT|EFBIG)$/.test(code)
    ? 'The disk is full: free some space'
    : /^(EACCES|EPERM|EROFS)$/.test(code)
      ? 'It is read-only for you: change its permissions or work on a copy'
      : 'Check the disk';
  const message = `Cannot write to ${shownFolder} (${(error as Error).message}). Nothing was changed. ${wayOut}, and try again.`;
  return new QdbError('io', message, { cause: error });
}

/**
 * Runs `task` with the lock held, on the text as it then is. When a hand edit or a damaged index gets in
 * its way, nothing has been written, and a `repeatable` task runs again.
 */
export async function withWriter<Result>(
  session: Session,
  repeatable: boolean,
  task: (writer: Writer, snapshot: Snapshot, edits: Spill) => Promise<Result> | Result,
): Promise<Result> {
  const outer = underWay.getStore() ?? [];
  if (outer.some(({ folder, open }) => open && folder === session.folder)) {
    throw new QdbError('usage', 'A transaction is open on this relation. Make the change through that transaction.');
  }
  for (let attempt = 1; ; attempt++) {
    const write = { folder: session.folder, open: true };
    let writer: Writer | undefined;
    let snapshot: Snapshot | undefined;
    let edits: Spill | undefined;
    try {
      writer = await Writer.begin(session.folder, session.files, session.reporter);
      edits = new Spill(writer);
      snapshot = await session.read((snapshot) => {
        if (!repeatable) snapshot.verify();
        return snapshot.retain();
      });
      return await underWay.run([...outer, write], task, writer, snapshot, edits);
    } catch (error) {
      if (session.recover(error) && repeatable && attempt < MOST_ATTEMPTS) continue;
      throw session.explain(error instanceof CallerError ? error : explainWrite(error, session.shownFolder));
    } finally {
      write.open = false;
      edits?.close();
      snapshot?.release();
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

/** Carries what the caller's own function threw past the wording of our errors. */
class CallerError extends Error {}

async function transact<Result>(
  session: Session,
  task: (batch: Batch) => Promise<Result> | Result,
  repeatable: boolean,
): Promise<Result> {
  try {
    return await withWriter(session, repeatable, async (writer, snapshot, edits) => {
      const batch = new Batch(snapshot, edits);
      let result: Result;
      try {
        result = await task(batch);
      } catch (error) {
        throw systemCode(error) && !isOfWorkFolder(error, session.folder)
          ? new CallerError('', { cause: error })
          : error;
      } finally {
        await batch.close();
      }
      batch.unique.verify();
      save(writer, { snapshot, edits, nextNumber: batch.nextNumber });
      return result;
    });
  } catch (error) {
    throw error instanceof CallerError ? error.cause : error;
  }
}

/** A batch of our own, which can simply run again if a hand edit gets in its way. */
export function ownBatch<Result>(session: Session, task: (batch: Batch) => Promise<Result> | Result): Promise<Result> {
  return transact(session, task, true);
}

/** The caller's function runs once, and gets only the calls that check what they store. */
export function callersBatch<Result>(
  session: Session,
  task: (batch: Transaction) => Promise<Result> | Result,
): Promise<Result> {
  const publicPart = (batch: Batch): Transaction => ({
    schema: batch.schema,
    add: (record) => batch.add(record),
    change: (id, changes, options) => batch.change(id, changes, options),
    delete: (id, options) => batch.delete(id, options),
    get: (id) => batch.get(id),
  });
  return transact(session, (batch) => task(publicPart(batch)), false);
}
