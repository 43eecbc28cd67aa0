import { onOneLine } from '../../base/control-characters.js';
import { QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import type { Relation, Revision } from '../../index.js';
import { tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';
import { DRY_RUN, printRevisions } from './revisions.js';

const MOST_NAMED = 10;

export const DELETE_OPTIONS = {
  yes: { describe: 'delete more than one record without asking' },
  dryRun: DRY_RUN,
} as const;

/** Asks on a terminal; elsewhere the answer is the first line of standard input. */
async function agrees(revisions: readonly Revision[]): Promise<boolean> {
  const terminal = isTerminal('stdin');
  for (const { id, before } of terminal ? revisions.slice(0, MOST_NAMED) : []) {
    const first = before.split('\n').find((line) => /^[^%#].*:\s*\S/.test(line)) ?? '';
    tell(`${String(id).padStart(7)}  ${onOneLine(first.trim()).slice(0, 68)}`);
  }
  if (terminal && revisions.length > MOST_NAMED) tell(`${'…'.padStart(7)}  and ${revisions.length - MOST_NAMED} more`);
  const { createInterface } = await import('node:readline');
  const lines = createInterface({ input: process.stdin, ...(terminal && { output: process.stderr }) });
  try {
    lines.setPrompt(`Delete these ${counted(revisions.length, 'record')}? [y/N] `);
    if (terminal) lines.prompt();
    for await (const line of lines) return /^\s*y(es)?\s*$/i.test(line);
    if (terminal) tell('');
    return false;
  } finally {
    lines.close();
  }
}

export async function deleteFound(
  relation: Relation,
  query: string,
  { yes, dryRun }: { yes: boolean; dryRun: boolean },
): Promise<void> {
  // An unset shell variable must not cost a whole relation.
  if (query.trim() === '') throw new QdbError('usage', "Say which records to delete; '*' is all.");
  const { found, revisions } = await relation.deleteAll(query, { dryRun: dryRun || !yes });
  if (dryRun) {
    printRevisions(revisions);
    return tell(`Would delete ${counted(found, 'record')}.`);
  }
  if (revisions.length > 1 && !(await agrees(revisions))) {
    const wayOut = isTerminal('stdin') ? '' : ' Add --yes to delete them all, or --dry-run to see them.';
    throw new QdbError('data', `The query finds ${counted(found, 'record')}. Nothing was deleted.${wayOut}`);
  }
  // The answer was about these records as they were then, so none other and no later version may go.
  if (revisions.length > 0) {
    await relation.transaction(async (batch) => {
      for (const { id, version } of revisions) await batch.delete(id, { version });
    });
  }
  tell(`Deleted ${counted(found, 'record')}.`);
}
