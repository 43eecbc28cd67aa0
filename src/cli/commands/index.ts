import { counted } from '../../base/text.js';
import { defineCommand } from '../framework/command.js';
import { wholeNumber } from '../framework/option-values.js';
import { tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: {
    full: { describe: 'build everything again, whether or not it has changed' },
    memory: { value: 'MB', parse: wholeNumber(1), describe: 'keep within this much memory' },
    neighbors: { value: 'K', parse: wholeNumber(), describe: "keep a table of each picture's K nearest; 0 removes it" },
  },
  examples: [['qdb index paintings', 'index now, and pick up pictures that were replaced']],
  run: ({ relation: name, full, memory, neighbors }) =>
    withRelation(name, async (relation) => {
      await relation.index({ full, memory, neighbors });
      if (isTerminal('stderr')) tell(`The index of ${counted(await relation.count(), 'record')} is up to date.`);
    }),
});
