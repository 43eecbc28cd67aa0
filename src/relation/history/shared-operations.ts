import { QdbError } from '../../base/errors.js';
import { History } from '../../history/history.js';
import type { Operation } from '../../history/operation.js';
import { isPlainName } from '../../reading/journal.js';
import { realName } from '../../store/work-folder.js';
import { relationAt } from '../links/neighbours.js';
import type { JointWrite, Part } from '../writing/joint-write.js';
import { latestReversals, reversalOf } from './reversals.js';
import { keepsHistory } from './seen.js';
import { TakingBack } from './taking-back.js';

/** Tells whether the relation's history has its share of the operation, not yet taken back. */
async function takeBackShare({ session, batch }: Part, sharedId: string): Promise<boolean> {
  if (!keepsHistory(batch.changes.snapshot)) return false;
  const { log } = new History(session);
  const share = [...latestReversals(log.all).values()].find((operation) => operation.sharedId === sharedId);
  if (!share) return false;
  try {
    await new TakingBack(session, batch, log, share).all();
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
    throw new QdbError(error.code, `That operation also changed ${session.shownFolder}. ${error.message}`);
  }
  batch.changes.reversal = reversalOf(share);
  return true;
}

/** Takes back what an operation of the write's first relation did to others. */
export async function takeBackElsewhere(joint: JointWrite, { sharedId, relations = [] }: Operation): Promise<void> {
  const { session, batch } = joint.parts[0]!;
  const own = realName(session.folder);
  // A copy under another name has the history too, and must leave the original's neighbours alone.
  if (!relations.includes(own)) {
    batch.takesBack = undefined;
    return;
  }
  for (const name of relations.filter((name) => name !== own && isPlainName(name)).sort()) {
    const other = relationAt(session, name);
    if (other && (await takeBackShare(await joint.join(other), sharedId!))) continue;
    // Half of an operation is a new change, for which all rules hold.
    batch.takesBack = undefined;
    const reason = other ? 'whose history does not have it' : 'which is no longer there';
    session.reporter.warn(`That operation also changed ${name}, ${reason}. Only changed keys are carried back.`);
  }
}
