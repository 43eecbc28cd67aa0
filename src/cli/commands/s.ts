import { onOneLine } from '../../base/control-characters.js';
import { QdbError } from '../../base/errors.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { defineCommand } from '../framework/command.js';
import { describeFailure } from '../framework/failure.js';
import { atMostOneOf } from '../framework/option-values.js';
import { RESULT_OPTIONS } from '../results/options.js';
import { printSearch } from '../results/print-search.js';
import { inputLines, latestArrival } from '../terminal/input-lines.js';
import { printLine, tell } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: {
    records: { short: 'p', describe: 'print the records (the default)' },
    count: { short: 'n', describe: 'print only how many there are' },
    format: { ...RESULT_OPTIONS.format, describe: 'by default records' },
    limit: RESULT_OPTIONS.limit,
    print: RESULT_OPTIONS.print,
  },
  examples: [
    ['qs flags --format table', 'ask at a prompt; Ctrl-D ends'],
    ['qs flags -n < queries.txt', 'a count for each line of a file'],
  ],
  async run({ relation: name, records, count, format = 'records', limit, print }) {
    atMostOneOf({ '-p': records, '-n': count });
    // A query that is asked again is warned of again.
    const flags = { format, limit, sort: [], print: print.flat(), onWarning: tell };
    await withRelation(name, async (relation) => {
      const answer = async (query: string) => {
        if (count) printLine(String(await relation.count(query, { onWarning: tell })));
        else await printSearch(relation, query, flags);
      };
      for await (const query of await inputLines(() => `${onOneLine(relation.name)}> `, 'qs')) {
        try {
          await relation[INTERNAL].inRound(latestArrival(), () => answer(query));
        } catch (error) {
          if (!(error instanceof QdbError)) throw error;
          const { message, status } = describeFailure(error);
          tell(message);
          // The empty line keeps each later answer level with its query.
          printLine();
          process.exitCode = Math.max(status, Number(process.exitCode ?? 0));
        }
      }
    });
  },
});
