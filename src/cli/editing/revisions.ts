import { counted } from '../../base/text.js';
import type { BatchReport, Revision } from '../../index.js';
import { difference } from '../../records/difference.js';
import { printLine, tell } from '../terminal/output.js';

export const DRY_RUN = { describe: 'show what would change, and change nothing' } as const;

export function printRevisions(revisions: readonly Omit<Revision, 'version'>[]): void {
  for (const { id, before, after } of revisions) {
    printLine(`@@ record ${id} @@`);
    for (const line of difference(before, after)) printLine(line);
  }
}

export function printBatchReport({ found, changed, revisions }: BatchReport, dryRun: boolean): void {
  printRevisions(revisions);
  const share =
    changed.length < found
      ? `${counted(changed.length, 'record')} of the ${counted(found, 'found', 'found')}`
      : undefined;
  tell(`${dryRun ? 'Would change' : 'Changed'} ${share ?? counted(found, 'record')}.`);
}
