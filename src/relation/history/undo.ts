import { QdbError } from '../../base/errors.js';
import { readableChanges } from '../../history/following.js';
import type { History } from '../../history/history.js';
import type { Operation } from '../../history/operation.js';
import { type SavedSearch, saveSearch } from '../saved-searches.js';
import { searchesRenamedBack } from '../schema-change/renamed-queries.js';
import type { Session } from '../session.js';
import type { Batch } from '../writing/batch.js';
import type { JointWrite } from '../writing/joint-write.js';
import { write } from '../writing/write.js';
import { type Difference, differenceOf, schemaDifference } from './differences.js';
import { operationNumbered } from './log.js';
import { requireHistory } from './look-ups.js';
import { latestReversals, originalOf, reversalOf } from './reversals.js';
import { takeBackElsewhere } from './shared-operations.js';
import { TakingBack } from './taking-back.js';

export interface UndoOptions {
  /** Checks everything and changes nothing. */
  readonly dryRun?: boolean;
}

export interface UndoReport {
  /** The operation that was taken back, or made again by a redo. */
  readonly operation: Operation;
  /** Whether this was an undo or a redo. Taking back an undo is a redo. */
  readonly action: 'undo' | 'redo';
  /** The numbers of the records that came back, that changed, and that went. */
  readonly added: number[];
  readonly changed: number[];
  readonly deleted: number[];
  readonly schemaChanged: boolean;
  /** Of a dry run; else empty. */
  readonly differences: Difference[];
}

const changesSomething = ({ added, changed, deleted, schema, undoes, redoes }: Operation) =>
  added + changed + deleted > 0 || (schema ?? undoes ?? redoes) !== undefined;

/** The operation whose changes are to be reversed. For one that was undone and redone, that is the redo. */
function choose(session: Session, history: History, which: number | 'undo' | 'redo'): Operation {
  const latest = latestReversals(history.log.all.filter(changesSomething));
  if (typeof which !== 'number') {
    const found = [...latest.values()].findLast(({ undoes }) => (undoes === undefined) === (which === 'undo'));
    if (found) return found;
    throw new QdbError('not-found', `There is nothing to ${which} in ${session.shownFolder}.`);
  }
  const asked = operationNumbered(session, history, which);
  const found = latest.get(originalOf(asked));
  if (!found) throw new QdbError('usage', `Operation ${which} only shifted the numbers of records that state none.`);
  if ((found.undoes === undefined) === (asked.undoes === undefined)) return found;
  const wayOut = `To reverse that, undo operation ${found.operation}.`;
  throw new QdbError(
    'conflict',
    `Operation ${which} has been taken back already, by operation ${found.operation}. ${wayOut}`,
  );
}

export async function undo(
  session: Session,
  which: number | 'undo' | 'redo',
  { dryRun }: UndoOptions,
): Promise<UndoReport> {
  let searches: SavedSearch[] = [];
  const task = async (batch: Batch, joint: JointWrite): Promise<UndoReport> => {
    const { changes } = batch;
    const history = requireHistory(session, changes.snapshot);
    // The last change may be missing from it, and the undo could not be taken back either.
    if (!dryRun && !history.isInStep(changes.snapshot)) {
      const wayOut = `Make ${history.folder.path} writable for you, or free some space, and try again.`;
      throw new QdbError('io', `The history lacks the latest changes, so nothing was taken back. ${wayOut}`);
    }
    const target = choose(session, history, which);
    const original = originalOf(target);
    await new TakingBack(session, batch, history.log, target).all();
    changes.reversal = reversalOf(target);
    if (target.sharedId !== undefined) await takeBackElsewhere(joint, target);
    const { after, renamed } = changes.schema ?? {};
    searches = renamed ? await searchesRenamedBack(session.folder, batch.schema, after!, renamed) : [];
    return {
      operation: history.log.all.find(({ operation }) => operation === original) ?? target,
      action: target.undoes === undefined ? 'undo' : 'redo',
      ...changes.summary(),
      schemaChanged: changes.schema !== undefined,
      differences: dryRun ? [...schemaDifference(changes.schema), ...Array.from(changes.records(), differenceOf)] : [],
    };
  };
  const report = await write(session, task, { dryRun });
  for (const search of dryRun ? [] : searches) await saveSearch(session, search);
  return report;
}

/** Brings back one deleted record, and gives the number that it has. */
export function restore(session: Session, id: number): Promise<number> {
  const task = async (batch: Batch) => {
    const { log } = requireHistory(session, batch.changes.snapshot);
    for (const operation of log.all.toReversed().filter(({ deleted }) => deleted > 0)) {
      for (const change of readableChanges(log, operation)) {
        if (change.id !== id || change.before === '' || change.after !== '') continue;
        await new TakingBack(session, batch, log, operation).only(change);
        const [restored] = batch.changes.summary().added;
        if (restored !== undefined) return restored;
        throw new QdbError('conflict', `Record ${id} is back already.`);
      }
    }
    throw new QdbError('not-found', `The history of ${session.shownFolder} has no deleted record ${id}.`);
  };
  return write(session, task);
}
