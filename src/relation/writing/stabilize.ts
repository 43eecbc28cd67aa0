import { describeProblem, QdbError } from '../../base/errors.js';
import { numberOf } from '../../keywords/pending.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { clashesOf } from '../clashes.js';
import { isSetUpForGit } from '../git/attributes.js';
import { followRenumberedRecords, refuseChangesInAnothersPlace } from '../git/follow-records.js';
import { warnOfMissingDriver } from '../git/missing-driver.js';
import type { Session } from '../session.js';
import type { ChangeSet } from './change-set.js';
import type { StabilizeOptions } from './saving/save.js';
import { indexAfterWrite, write } from './write.js';

/** Refuses to go on while a record has two versions. */
function refuseClashes(session: Session, snapshot: Snapshot): void {
  const problems = clashesOf(session, snapshot);
  if (problems.length === 0) return;
  const lines = problems.map(describeProblem);
  const wayOut =
    'Nothing was merged. Make the two alike, delete the file in Changes/, or pick with --prefer stable|changes.';
  throw new QdbError('conflict', `${lines.join('\n')}\n${wayOut}`, { problems });
}

/** Queries show the version in `Changes/`, so going back to the one in `Stable` is a change of the record. */
function takeStableVersions(changes: ChangeSet): void {
  const { snapshot } = changes;
  for (const role of snapshot.pending?.files.filter(({ clash }) => clash) ?? []) {
    if (role.replaces === undefined) changes.delete(numberOf(role));
    else changes.put(numberOf(role), snapshot.read(role.replaces).text);
  }
}

/** Gives how many pending files were merged. */
export async function stabilize(session: Session, { prefer }: StabilizeOptions): Promise<number> {
  if (prefer !== undefined && prefer !== 'stable' && prefer !== 'changes') {
    throw new QdbError('usage', `prefer must be "stable" or "changes", but is "${prefer}".`);
  }
  await warnOfMissingDriver(session);
  if (isSetUpForGit(session.folder)) await followRenumberedRecords(session);
  const merged = await write(session, (batch) => {
    const { snapshot } = batch.changes;
    if (prefer !== 'stable') refuseChangesInAnothersPlace(session, snapshot);
    if (!prefer) refuseClashes(session, snapshot);
    if (prefer === 'stable') takeStableVersions(batch.changes);
    batch.stabilize = { prefer };
    return snapshot.survey.pending.length;
  });
  await indexAfterWrite(session);
  return merged;
}
