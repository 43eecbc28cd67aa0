import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '../base/text.js';
import { type ImportOptions, importRecords } from '../exchange/library.js';
import { decodeFile } from '../records/encoding.js';
import { collectGarbage } from '../system/memory.js';
import { shellWord } from '../system/shell-word.js';
import { wholeNumber } from './framework/option-values.js';
import { languageHint } from './language-hint.js';
import { print, printLine, tell } from './terminal/output.js';
import { OPEN_OPTIONS, withRelation } from './with-relation.js';

const MANY_RECORDS = 100_000;

/** The flags that `import` and `conv` share. */
export const IMPORT_OPTIONS = {
  dryRun: { describe: 'write nothing; print the Schema and what would be done' },
  schema: {
    value: 'FILE',
    parse: (file: string) => decodeFile(readFileSync(file)),
    describe: 'the Schema for a new relation, instead of an inferred one',
  },
  encoding: { value: 'NAME', describe: 'such as windows-1251, where the guess is wrong' },
  dateOrder: { choices: ['mdy', 'dmy'], describe: 'how to read 03/04/2020 where no other date shows it' },
  yearsFrom: { value: 'YEAR', parse: wholeNumber(1000), describe: 'two-digit years are this one or the 99 after it' },
} as const;

/** Imports, says what was done, and leaves the word index ready. */
export async function importAndReport(name: string, sources: readonly string[], options: ImportOptions): Promise<void> {
  const { created, added, changed, unchanged, schema, notes, query } = await importRecords(name, sources, {
    ...options,
    ...OPEN_OPTIONS,
  });
  const records = counted(added, 'record');
  // Without a key, rows are not compared with the records, and "0 already there" could be untrue.
  const others =
    options.key !== undefined || changed + unchanged > 0 ? `, ${changed} changed, ${unchanged} already there` : '';
  if (options.dryRun) print(schema);
  for (const note of notes) tell(note);
  if (options.dryRun) {
    tell(created ? `Would create ${name} with ${records}.` : `In ${name} there would be ${records} added${others}.`);
    return;
  }
  // What the import has left behind would otherwise lie under the index's own peak.
  if (added + changed >= MANY_RECORDS) collectGarbage();
  let hint: string | undefined;
  await withRelation(name, async (relation) => {
    await relation.count();
    if (created) hint = await languageHint(relation, name);
  });
  printLine(
    created
      ? `Created ${name} with ${records}. Its attributes are in ${join(name, 'Schema')}.`
      : `${name}: ${records} added${others}.`,
  );
  if (query) printLine(`Try: qdb search ${shellWord(name)} ${shellWord(query)}`);
  if (hint) printLine(hint);
}
