import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { putSchemaBack } from '../../relation/history/broken-schema.js';
import { DRY_RUN } from '../editing/revisions.js';
import { CommandLineError, defineCommand } from '../framework/command.js';
import { printUndo } from '../history/print-undo.js';
import { tell } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { RELATION, withRelation } from '../with-relation.js';

/** The last change is then an edit that has broken or removed the Schema. Tells whether the history had a sound one. */
async function mendSchema(name: string, dryRun: boolean): Promise<boolean> {
  const mended = await putSchemaBack(name, { warn, progress: () => undefined }, dryRun);
  if (!mended) return false;
  const kept = mended.keptAs && !dryRun ? ` The broken one is kept as ${mended.keptAs}.` : '';
  tell(`${dryRun ? 'Would put' : 'Put'} back the last Schema that worked.${kept}`);
  return true;
}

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
    let hasOpened = false;
    try {
      await withRelation(name, async (relation) => {
        hasOpened = true;
        printUndo(await relation.undo(operation === undefined ? undefined : Number(operation), { dryRun }), dryRun);
      });
    } catch (error) {
      const isOfSchema = !hasOpened && error instanceof QdbError && ['schema', 'not-found'].includes(error.code);
      if (!isOfSchema || operation !== undefined || !(await mendSchema(name, dryRun))) throw error;
    }
  },
});
