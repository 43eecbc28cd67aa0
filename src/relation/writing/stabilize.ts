import { describeProblem, QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { clashesOf } from '../clashes.js';
import { warnOfMissingDriver } from '../git/missing-driver.js';
import type { Session } from '../session.js';
import { type Preference, save } from './save.js';
import { indexAfterWrite, withWriter } from './write.js';

export interface StabilizeOptions {
  /** Which version stands where a record was changed both in `Stable` and in `Changes/`. The other is dropped. */
  readonly prefer?: Preference;
}

/** Refuses to go on while a record has two versions. */
function refuseClashes(session: Session, snapshot: Snapshot): void {
  const problems = clashesOf(session, snapshot);
  if (problems.length === 0) return;
  const lines = problems.map(describeProblem);
  const wayOut =
    'Nothing was merged. Make the two alike, delete the file in Changes/, or pick with --prefer stable|changes.';
  throw new QdbError('conflict', `${lines.join('\n')}\n${wayOut}`, { problems });
}

/** Gives how many pending files were merged. */
export async function stabilize(session: Session, { prefer }: StabilizeOptions): Promise<number> {
  if (prefer !== undefined && prefer !== 'stable' && prefer !== 'changes') {
    throw new QdbError('usage', `prefer must be "stable" or "changes", but is "${prefer}".`);
  }
  await warnOfMissingDriver(session);
  const merged = await withWriter(session, true, (writer, snapshot, edits) => {
    if (!prefer) refuseClashes(session, snapshot);
    save(writer, { snapshot, edits, nextNumber: snapshot.nextNumber, stabilize: true, prefer });
    return snapshot.survey.pending.length;
  });
  await indexAfterWrite(session);
  return merged;
}
