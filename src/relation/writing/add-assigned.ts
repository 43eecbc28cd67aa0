import { Assigned } from '../../records/drafts/assign.js';
import { readAssignments } from '../../records/drafts/assignments.js';
import { presentIn } from '../../records/rules.js';
import type { Session } from '../session.js';
import { write } from './write.js';

export function addAssigned(session: Session, words: readonly string[]): Promise<number> {
  return write(session, async (batch) => {
    const { instances, faults } = new Assigned(await readAssignments(batch.schema, words));
    return batch.insert(presentIn(await batch.completed(instances, true)), faults);
  });
}
