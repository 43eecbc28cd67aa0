import { DamagedHistory } from './folder.js';
import type { Head, OperationFile } from './head.js';
import type { History } from './history.js';
import { type Change, type Counts, countChange, type Operation } from './operation.js';
import { writeOperations } from './operations.js';

/** Says what is to go. */
export interface Erasure {
  operation(operation: Operation): boolean;
  /** The numbers under which this operation has the records that are to go, if it has any. */
  recordsIn(operation: Operation): ReadonlySet<number> | undefined;
}

/** An operation without some records. It is left out if nothing else remains. */
function withoutRecords(history: History, operation: Operation, ids: ReadonlySet<number> | undefined) {
  const counts: Counts = { added: 0, changed: 0, deleted: 0, renumbered: undefined };
  function* changes(): Generator<Change> {
    for (const change of history.log.changesOf(operation.operation)) {
      // A renumbering holds no text, and the other records are followed by it.
      if (change.was === undefined && ids?.has(change.id)) continue;
      countChange(counts, change);
      yield change;
    }
  }
  const about = (): Operation | undefined => {
    if (!ids) return operation;
    const remains = counts.added + counts.changed + counts.deleted > 0 || counts.renumbered || operation.schema;
    // The arguments of a command may quote the record.
    const command = operation.outside ? operation.command : /^(qdb )?\S*/.exec(operation.command)![0];
    return remains ? { ...operation, ...counts, command } : undefined;
  };
  return { number: operation.operation, changes: changes(), about };
}

/** The head without what is to go. The files that held some of that are written again, and those that are damaged go. */
export function erased(history: History, erasure: Erasure): Head {
  const head = history.head!;
  const remaining = (operations: readonly Operation[]) =>
    operations
      .filter((one) => !erasure.operation(one))
      .map((one) => withoutRecords(history, one, erasure.recordsIn(one)));
  const rewritten = (file: OperationFile): OperationFile[] => {
    const listed = history.log.listedIn(file) ?? [];
    const kept = remaining(listed);
    if (kept.length === 0) return [];
    if (kept.length === listed.length && !listed.some((one) => erasure.recordsIn(one))) return [file];
    try {
      return [writeOperations(history.folder, kept)];
    } catch (error) {
      if (error instanceof DamagedHistory) return [];
      throw error;
    }
  };
  const recent = remaining(head.recent.map(({ about }) => about)).flatMap((operation) => {
    const [changes, about] = [[...operation.changes], operation.about()];
    return about ? { about, changes } : [];
  });
  return { ...head, files: head.files.flatMap(rewritten), recent };
}
