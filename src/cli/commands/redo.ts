import { DRY_RUN } from '../editing/revisions.js';
import { defineCommand } from '../framework/command.js';
import { printUndo } from '../history/print-undo.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: { relation: RELATION },
  options: { dryRun: DRY_RUN },
  examples: [['qdb redo library', 'take back the last undo']],
  run: ({ relation: name, dryRun }) =>
    withRelation(name, async (relation) => printUndo(await relation.redo({ dryRun }), dryRun)),
});
