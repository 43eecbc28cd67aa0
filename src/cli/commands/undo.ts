import { quoted } from '../../base/text.js';
import { DRY_RUN } from '../editing/revisions.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { printUndo } from '../history/print-undo.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: {
    relation: RELATION,
    operation: {
      describe: 'its number in "qdb log"; none takes back the last, and then the one before',
      optional: true,
    },
  },
  options: { dryRun: DRY_RUN },
  examples: [
    ['qdb undo library', 'take back the last change'],
    ['qdb undo library 12 --dry-run', 'see what taking back an earlier one would do'],
  ],
  async run({ relation: name, operation, dryRun }) {
    if (operation !== undefined && !/^\d+$/.test(operation)) {
      throw new CommandLineError(`${quoted(operation)} is not the number of an operation. "qdb log" lists them.`);
    }
    await withRelation(name, async (relation) => {
      const report = await relation.undo(operation === undefined ? undefined : Number(operation), { dryRun });
      printUndo(report, dryRun);
    });
  },
});
