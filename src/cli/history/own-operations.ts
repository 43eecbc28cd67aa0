import { addTo } from '../../base/group-by.js';
import type { Operation } from '../../index.js';
import { shellWord } from '../../system/shell-word.js';
import { tell } from '../terminal/output.js';

/** What this run has recorded, by the name that each relation was given. */
const made = new Map<string, Operation[]>();

export function noteOperation(operation: Operation, relation: string): void {
  addTo(made, relation, operation);
}

/** The last line of a command that has changed records. Scripts add one record at a time, so that says nothing. */
export function tellHowToUndo(command: string): void {
  for (const [relation, operations] of made) {
    const { operation, undoes, added } = operations.at(-1)!;
    const name = shellWord(relation);
    if (operations.length > 1) tell(`To take this back, run ${operations.length} times: qdb undo ${name}`);
    else if (undoes !== undefined) tell(`To take this back: qdb redo ${name}`);
    else if (command !== 'add' || added > 1) tell(`To take this back: qdb undo ${name} ${operation}`);
  }
}
