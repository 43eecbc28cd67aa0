import { defineCommand } from '../framework/command.js';
import { printLine } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION, what: { describe: 'a table, such as keys, words, values, pictures or a feature' } },
  options: {},
  examples: [['qdb dump flags words', 'every indexed word, with its records']],
  run: ({ relation: name, what }) =>
    withRelation(name, async (relation) => {
      for await (const line of relation.dump(what)) printLine(line);
    }),
});
