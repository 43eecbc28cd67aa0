import { sheetFormat } from '../../reports/contact-sheet.js';
import { defineCommand } from '../framework/command.js';
import { numberOrAll } from '../framework/option-values.js';
import { defaultFormat, RESULT_OPTIONS } from '../results/options.js';
import { drawDuplicates, printDuplicates } from '../results/print-duplicates.js';
import { chosenColumns } from '../results/shown-values.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    ...RESULT_OPTIONS,
    limit: { value: 'N|all', parse: numberOrAll, describe: 'at most this many groups' },
    print: { ...RESULT_OPTIONS.print, describe: 'also these attributes' },
  },
  examples: [['qdb duplicates flags --sheet twins.png', 'the flags that are alike but for a turn or a mirror']],
  run: ({ relation: name, query, limit, sheet, format = defaultFormat(), print }) =>
    withRelation(name, async (relation) => {
      if (sheet !== undefined) sheetFormat(sheet);
      const chosen = await chosenColumns(relation, print.flat(), format === 'table');
      const groups = (await relation.duplicates(query.join(' '))).slice(0, limit);
      if (sheet !== undefined) await drawDuplicates(relation, groups, sheet, print.flat());
      await printDuplicates(relation, groups, format, chosen);
    }),
});
