import { onOneLine } from '../../base/control-characters.js';
import { counted } from '../../base/text.js';
import type { UndoReport } from '../../index.js';
import { tell } from '../terminal/output.js';
import { printDifference } from './print-history.js';

export function printUndo(report: UndoReport, dryRun: boolean): void {
  const { operation, action, added, changed, deleted, schemaChanged, differences } = report;
  for (const difference of differences) printDifference(difference);
  const records = (ids: number[]) => (ids.length === 1 ? `record ${ids[0]}` : counted(ids.length, 'record'));
  const parts = [
    schemaChanged && 'the Schema changed',
    added.length > 0 && `${records(added)} restored`,
    changed.length > 0 && `${records(changed)} changed`,
    deleted.length > 0 && `${records(deleted)} removed`,
  ].filter(Boolean);
  const verb = dryRun ? `Would ${action}` : action === 'undo' ? 'Undid' : 'Redid';
  const what = parts.join(', ') || 'nothing was left to change';
  tell(`${verb} operation ${operation.operation} (${onOneLine(operation.command)}): ${what}.`);
}
