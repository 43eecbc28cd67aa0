import type { Operation } from '../../history/operation.js';
import type { OperationLog } from '../../history/operations.js';

/** The number of the operation that this one undoes or redoes, or else its own. */
export function originalOf({ undoes, redoes, operation }: Operation): number {
  return undoes ?? redoes ?? operation;
}

/** How the history marks the write that takes this operation back. */
export function reversalOf(operation: Operation): Pick<Operation, 'undoes' | 'redoes'> {
  return operation.undoes === undefined ? { undoes: originalOf(operation) } : { redoes: originalOf(operation) };
}

/** For each original operation, its latest undo or redo, or else itself. Those come in the order in which they were made. */
export function latestReversals(operations: readonly Operation[]): Map<number, Operation> {
  const latest = new Map<number, Operation>();
  for (const operation of operations) {
    latest.delete(originalOf(operation));
    latest.set(originalOf(operation), operation);
  }
  return latest;
}

/** Whether the later operations have left anything: an undo and what it undoes cancel out. */
export function hasStandingWork(later: readonly Operation[]): boolean {
  const unpaired = new Set<number>();
  for (const operation of later) if (!unpaired.delete(originalOf(operation))) unpaired.add(originalOf(operation));
  return unpaired.size > 0;
}

/** Whether it is an edit from outside, or takes one back or makes it again. Only those can swap records unseen. */
export function isFromOutside(log: OperationLog, one: Operation): boolean {
  const original = originalOf(one);
  return (original === one.operation ? one : log.all.find(({ operation }) => operation === original))?.outside === true;
}
