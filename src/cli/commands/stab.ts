import { counted } from '../../base/text.js';
import { defineCommand } from '../framework/command.js';
import { tell } from '../terminal/output.js';
import { isTerminal } from '../terminal/streams.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: {
    prefer: {
      choices: ['stable', 'changes'],
      describe: 'the version to keep of a record that was changed in both; the other is dropped',
    },
  },
  examples: [['qdb stab library', 'put all records in Stable, as before a commit']],
  run: ({ relation: name, prefer }) =>
    withRelation(name, async (relation) => {
      const merged = await relation.stabilize({ prefer });
      if (isTerminal('stderr')) tell(`Merged ${counted(merged, 'pending file')} into Stable.`);
    }),
});
