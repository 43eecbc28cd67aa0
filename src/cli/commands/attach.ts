import { join } from 'node:path';
import { counted } from '../../base/text.js';
import { DRY_RUN } from '../editing/revisions.js';
import { defineCommand } from '../framework/command.js';
import { printLine, tell } from '../terminal/output.js';
import { RELATION, withRelation } from '../with-relation.js';

export default defineCommand({
  arguments: {
    relation: RELATION,
    attribute: { describe: 'of type file or image' },
    folder: { describe: 'where the files are; its subfolders count too' },
  },
  options: {
    by: { value: 'ATTRIBUTE', describe: 'what the names start with; by default the one with role "number"' },
    dryRun: DRY_RUN,
  },
  examples: [['qdb attach objects Photo scans --by Number --dry-run', 'see which scan would go to which record']],
  run: ({ relation: name, attribute, folder, by, dryRun }) =>
    withRelation(name, async (relation) => {
      const { attached, alreadyAttached, leftFiles, leftRecords } = await relation.attach(attribute, folder, {
        by,
        dryRun,
      });
      for (const { id, number, path, isGuess } of attached) {
        printLine(`${number} (#${id}): ${path}${isGuess ? ' (a guess: it may be of a part that has no record)' : ''}`);
      }
      for (const { file, reason } of leftFiles) printLine(`Left over: ${join(folder, file)}: ${reason}`);
      for (const { id, number } of leftRecords) printLine(`No file: ${number ?? 'no number'} (#${id})`);
      const records = counted(new Set(attached.map(({ id }) => id)).size, 'record');
      const already =
        alreadyAttached > 0 ? ` ${counted(alreadyAttached, 'file was', 'files were')} attached already.` : '';
      const left = `${counted(leftFiles.length, 'file is', 'files are')} left over, and ${counted(leftRecords.length, 'record has', 'records have')} none.`;
      tell(
        `${dryRun ? 'Would attach' : 'Attached'} ${counted(attached.length, 'file')} to ${records}.${already} ${left}`,
      );
    }),
});
