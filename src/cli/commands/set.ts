import { INTERNAL } from '../../relation/internal-calls.js';
import { DRY_RUN, printBatchReport } from '../editing/revisions.js';
import { defineCommand } from '../framework/command.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: {
    relation: RELATION,
    query: { describe: "the records to change, as one argument; '*' is all", dashes: true },
    changes: { describe: 'Name=value, Name+=value, Name-=value, or Name= to remove', many: true },
  },
  options: { dryRun: DRY_RUN },
  examples: [
    ["qdb set library 'Author:austen' Subject+=regency --dry-run", 'see what one more subject would change'],
    ["qdb set library '#1' 'Copy[Shelfmark=F-1/2].Condition=worn'", 'change one instance of a repeating group'],
  ],
  run: ({ relation: name, query, changes, dryRun }) =>
    withRelation(name, async (relation) => {
      const words = await relation[INTERNAL].withStoredPaths(changes);
      printBatchReport(await relation.changeAll(query, words, { dryRun }), dryRun);
    }),
});
