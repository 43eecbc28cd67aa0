import { Assigned } from '../../records/assign.js';
import { readAssignments } from '../../records/assignments.js';
import type { RecordInput } from '../../records/input.js';
import { presentIn } from '../../records/rules.js';
import type { Session } from '../session.js';
import type { Batch, ChangeOptions } from './transaction.js';
import { ownBatch } from './write.js';

export interface WriteOptions {
  /**
   * Set it for values that someone else typed: a path that is new to the record must then name a picture inside
   * the relation's folder.
   */
  readonly confinePaths?: boolean;
}

/** `write` gives the record's number, which `id` is unless the record is new. */
function writeRecord(
  session: Session,
  id: number | undefined,
  { confinePaths }: WriteOptions,
  write: (batch: Batch) => Promise<number>,
): Promise<number> {
  return ownBatch(session, async (batch) => {
    if (!confinePaths) return write(batch);
    return (await import('./confined-paths.js')).withConfinedPaths(session.folder, batch, id, () => write(batch));
  });
}

export function addRecord(session: Session, record: RecordInput, options: WriteOptions): Promise<number> {
  return writeRecord(session, undefined, options, (batch) => batch.add(record));
}

export async function changeRecord(
  session: Session,
  id: number,
  changes: RecordInput,
  options: ChangeOptions & WriteOptions,
): Promise<void> {
  await writeRecord(session, id, options, (batch) => batch.change(id, changes, options).then(() => id));
}

export function deleteRecord(session: Session, id: number, options: ChangeOptions): Promise<void> {
  return ownBatch(session, (batch) => batch.delete(id, options));
}

export function addAssigned(session: Session, words: readonly string[]): Promise<number> {
  return ownBatch(session, async (batch) => {
    const { instances, faults } = new Assigned(await readAssignments(batch.schema, words));
    return batch.insert(presentIn(await batch.completed(instances, true)), faults);
  });
}
