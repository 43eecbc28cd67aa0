import type { Session } from '../session.js';
import type { ChangeSet } from './change-set.js';
import type { JointWrite } from './joint-write.js';

/** A last look at a write, whichever method of the relation makes it. */
export interface Inspection {
  /** Gets the checked change set of each relation, the write's own first. If it throws, nothing is saved. */
  inspect(changeSets: readonly ChangeSet[]): void;
  /** As in `WriteOptions`. */
  readonly confinePaths?: boolean;
}

const inspections = new WeakMap<Session, Inspection>();

/** Holds for every write to the relation until `task` ends, so nothing else may use the relation meanwhile. */
export async function withInspection<Result>(session: Session, inspection: Inspection, task: () => Promise<Result>) {
  inspections.set(session, inspection);
  try {
    return await task();
  } finally {
    inspections.delete(session);
  }
}

export async function inspectWrite(session: Session, { parts }: JointWrite): Promise<void> {
  const inspection = inspections.get(session);
  if (!inspection) return;
  const changeSets = parts.map(({ batch }) => batch.changes);
  if (inspection.confinePaths) (await import('./confined-paths.js')).refuseOutsidePaths(session.folder, changeSets[0]!);
  inspection.inspect(changeSets);
}
