import { onOneLine } from '../../base/control-characters.js';
import { counted } from '../../base/text.js';
import type { Difference, LoggedOperation, Operation } from '../../index.js';
import { difference } from '../../records/difference.js';
import { localTime } from '../../schema/calendar.js';
import { printLine } from '../terminal/output.js';

export const HISTORY_FORMAT = { choices: ['text', 'jsonl'], describe: 'by default text' } as const;

/** Such as `changed the Schema and 3 records, deleted 1 record`. */
function summarize(counts: Pick<Operation, 'added' | 'changed' | 'deleted' | 'renumbered'>, schema: boolean) {
  const parts = (['added', 'changed', 'deleted', 'renumbered'] as const).flatMap((what) =>
    counts[what] ? `${what} ${counted(counts[what], 'record')}` : [],
  );
  return [...(schema ? ['changed the Schema'] : []), ...parts].join(', ') || 'changed nothing';
}

export function printOperation(operation: LoggedOperation): void {
  const { undoes, redoes, undoneBy, user, command } = operation;
  const reversal = undoes !== undefined ? `undid ${undoes}: ` : redoes !== undefined ? `redid ${redoes}: ` : '';
  const what = reversal + summarize(operation, operation.schema !== undefined);
  const who = user === undefined ? '' : `  ${onOneLine(user)}`;
  const time = localTime(new Date(operation.time)).replace('T', ' ');
  printLine(`${String(operation.operation).padStart(4)}  ${time}${who}  ${onOneLine(command)}`);
  printLine(`      ${what}${undoneBy === undefined ? '' : ` (undone by ${undoneBy})`}`);
}

function linesOf({ id, before, after, attributes }: Difference): string[] {
  if (id === undefined)
    return ['Schema', ...difference(`\n${before}`, `\n${after}`).map((line) => `  ${line[0]} ${line.slice(1)}`)];
  const what = before === '' ? 'added' : after === '' ? 'deleted' : 'changed';
  const shown = (sign: string, attribute: string, value: string) =>
    `  ${sign} ${attribute === '#' ? '' : `${attribute}: `}${value.replaceAll('\n', '\n      ')}`;
  const lines = attributes.flatMap(({ attribute, before, after }) => [
    ...before.map((value) => shown('-', attribute, value)),
    ...after.map((value) => shown('+', attribute, value)),
  ]);
  // The values are all there still, so only the lines can show what has moved.
  const moved = () => difference(before, after).map((line) => `  ${line[0]} ${line.slice(1)}`);
  return [`#${id} ${what}`, ...(lines.length > 0 ? lines : moved())];
}

export function printDifference(change: Difference, indent = ''): void {
  for (const line of linesOf(change)) printLine(indent + line.replaceAll('\n', `\n${indent}`));
}
