import { INTERNAL } from '../../relation/internal-calls.js';
import { defineCommand } from '../framework/command.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: {},
  examples: [['qdb keys paintings', 'find every record in Stable again']],
  run: ({ relation: name }) => withRelation(name, (relation) => relation[INTERNAL].rebuildKeys()),
});
