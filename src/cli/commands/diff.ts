import { defineCommand } from '../framework/command.js';
import { atMostOneOf, wholeNumber } from '../framework/option-values.js';
import { HISTORY_FORMAT, printDifference } from '../history/print-history.js';
import { printLine, tell } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: {
    since: {
      value: 'N|DATE',
      parse: (text: string) => (/^\d+$/.test(text) ? Number(text) : text),
      describe: 'all that has changed after that operation, or from that date on',
    },
    operation: { value: 'N', parse: wholeNumber(1), describe: 'what that operation changed; by default the last one' },
    format: HISTORY_FORMAT,
  },
  examples: [
    ['qdb diff library', 'what the last operation changed'],
    ['qdb diff library --since yesterday', 'all that has changed since'],
  ],
  run: ({ relation: name, format, since, operation }) =>
    withRelation(name, async (relation) => {
      atMostOneOf({ since, operation });
      let isEmpty = true;
      for await (const difference of relation.diff({ since, operation })) {
        if (format === 'jsonl') printLine(JSON.stringify(difference));
        else printDifference(difference);
        isEmpty = false;
      }
      if (isEmpty && format !== 'jsonl') tell('No changes.');
    }),
});
