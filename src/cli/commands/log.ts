import { QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import type { ForgetOptions, Relation } from '../../index.js';
import { shellWord } from '../../system/shell-word.js';
import { defineCommand } from '../framework/command.js';
import { wholeNumber } from '../framework/option-values.js';
import { HISTORY_FORMAT, printDifference, printOperation } from '../history/print-history.js';
import { printLine, tell } from '../terminal/output.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

async function forget(relation: Relation, name: string, options: ForgetOptions): Promise<void> {
  const { operations, stillInStable } = await relation.forget(options);
  const what = options.query === undefined ? '' : 'their past from ';
  if (operations > 0) tell(`Erased ${what}${counted(operations, 'operation')} for good.`);
  else if (options.query === undefined) tell('Nothing was erased: no operation is that old.');
  else {
    const wayOut = `Look for those in: qdb log ${shellWord(name)} '*'`;
    tell(`Nothing was erased: the query finds no record with a past. It does not search earlier values. ${wayOut}`);
  }
  if (stillInStable.length === 0) return;
  const records = counted(stillInStable.length, 'record');
  tell(`Stable itself still has an earlier text of ${records}. To remove that too: qdb stab ${shellWord(name)}`);
}

export default defineCommand({
  arguments: {
    relation: RELATION,
    query: { ...QUERY, describe: 'only the operations that touched these records, with what changed' },
  },
  options: {
    limit: { short: 'n', value: 'N', parse: wholeNumber(), describe: 'at most this many; by default all' },
    format: HISTORY_FORMAT,
    forgetBefore: { value: 'DATE', describe: 'erase the operations before this date, for good' },
    forget: { value: 'QUERY', describe: "erase the past of these records, such as '#17', for good" },
  },
  examples: [
    ['qdb log library', 'every change, the newest first'],
    ["qdb log library '#1'", 'the past of one record'],
    ["qdb log library --forget-before '1 year ago'", 'erase what is older'],
  ],
  run: ({ relation: name, query, limit, format, forgetBefore: before, forget: forgotten }) =>
    withRelation(name, async (relation) => {
      if (before !== undefined || forgotten !== undefined) {
        if (query.length === 0) return forget(relation, name, { before, query: forgotten });
        throw new QdbError(
          'usage',
          "Nothing was erased. Give the records as one argument, as in --forget '#17 or #18'.",
        );
      }
      const operations = await relation.log(query.join(' '), { limit });
      for (const operation of operations) {
        if (format === 'jsonl') printLine(JSON.stringify(operation));
        else printOperation(operation);
        for (const change of format === 'jsonl' ? [] : (operation.changes ?? [])) printDifference(change, '      ');
      }
      if (operations.length === 0 && format !== 'jsonl') tell('No operations.');
    }),
});
