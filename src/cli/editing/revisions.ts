import type { Revision } from '../../index.js';
import { difference } from '../../records/difference.js';
import { printLine } from '../terminal/output.js';

export const DRY_RUN = { describe: 'show what would change, and change nothing' } as const;

export function printRevisions(revisions: readonly Revision[]): void {
  for (const { id, before, after } of revisions) {
    printLine(`@@ record ${id} @@`);
    for (const line of difference(before, after)) printLine(line);
  }
}
