import { defineCommand } from '../framework/command.js';
import { wholeNumber } from '../framework/option-values.js';
import { defaultFormat, RESULT_OPTIONS } from '../results/options.js';
import { printHits, printNumbers } from '../results/print-hits.js';
import { QUERY, RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION, query: QUERY },
  options: {
    ...RESULT_OPTIONS,
    limit: { short: 'n', value: 'N', parse: wholeNumber(), describe: 'this many; 20, unless named' },
    seed: { value: 'N', parse: wholeNumber(), describe: 'draw other pictures from a large collection' },
  },
  examples: [['qdb sample flags -n 10 --sheet start.png', 'ten different flags, to start a search from']],
  run: ({ relation: name, query: words, limit, seed, sheet, format = defaultFormat(), print }) =>
    withRelation(name, async (relation) => {
      const query = words.join(' ');
      const keys = await relation.sample(query, { limit, seed });
      if (sheet !== undefined) {
        const { drawHits } = await import('../results/hit-sheet.js');
        const title = query ? `A sample of ${query}` : 'A sample';
        await drawHits(relation, relation.read(keys), sheet, { title, query, limit: keys.size, print: print.flat() });
      }
      if (format === 'numbers') return printNumbers(keys);
      await printHits(relation, relation.read(keys), format, print.flat());
    }),
});
