import { QdbError } from '../../base/errors.js';
import { sheetFormat } from '../../reports/contact-sheet.js';
import { hasType } from '../../schema/schema.js';
import { defineCommand } from '../framework/command.js';
import { namesOption, numberOrAll } from '../framework/option-values.js';
import { defaultFormat, RESULT_OPTIONS } from '../results/options.js';
import { drawDuplicates, printDuplicates } from '../results/print-duplicates.js';
import { chosenColumns } from '../results/shown-values.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    ...RESULT_OPTIONS,
    by: namesOption('compare records by these attributes, not by their pictures'),
    limit: { value: 'N|all', parse: numberOrAll, describe: 'at most this many groups' },
    print: { ...RESULT_OPTIONS.print, describe: 'also these attributes' },
  },
  examples: [
    ['qdb duplicates flags --sheet twins.png', 'the flags that are alike but for a turn or a mirror'],
    ['qdb duplicates library --by Title,Author', 'the books that were entered twice'],
  ],
  run: ({ relation: name, query, limit, sheet, format = defaultFormat(), print, by }) =>
    withRelation(name, async (relation) => {
      if (sheet !== undefined) sheetFormat(sheet);
      const [compared, asked] = [by.flat(), query.join(' ')];
      const [noun, shown] = [compared.length > 0 ? 'record' : 'picture', [...compared, ...print.flat()]] as const;
      if (noun === 'picture' && !hasType(relation.schema, 'image')) {
        const example = `--by ${relation.schema.attributes.find(({ unique }) => !unique)?.name ?? 'Title'}`;
        throw new QdbError(
          'usage',
          `${name} has no pictures. Give an attribute "type image" in the Schema. To compare its records, name attributes, as in ${example}.`,
        );
      }
      const found =
        noun === 'record'
          ? (await relation.duplicateRecords(compared, { query: asked })).map((ids) => ids.map((id) => ({ id })))
          : undefined;
      const chosen = await chosenColumns(relation, shown, format === 'table');
      const groups = (found ?? (await relation.duplicates(asked))).slice(0, limit);
      if (sheet !== undefined) await drawDuplicates(relation, groups, noun, sheet, shown);
      await printDuplicates(relation, groups, noun, format, chosen);
    }),
});
