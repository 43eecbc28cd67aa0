import { statSync } from 'node:fs';
import { describeProblem, QdbError } from '../../base/errors.js';
import { counted } from '../../base/text.js';
import type { Relation } from '../../relation/relation.js';
import { defineCommand } from '../framework/command.js';
import { printLine, tell } from '../terminal/output.js';
import { warn } from '../terminal/reporting.js';
import { isTerminal } from '../terminal/streams.js';
import { OPEN_OPTIONS, RELATION, withRelation } from '../with-relation.js';

function folder(path: string, flag: string): string {
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) return path;
  throw new QdbError('usage', `${flag} needs a folder, and ${path} is none.`);
}

async function relinkPictures(relation: Relation, folders: string[], dryRun: boolean): Promise<void> {
  const links = await relation.relink({ folders, dryRun });
  const found = links.filter(({ mended }) => mended !== undefined);
  for (const { id, attribute, value, mended } of found) tell(`Record ${id}, ${attribute}: ${value} -> ${mended}`);
  tell(`${dryRun ? 'Would relink' : 'Relinked'} ${counted(found.length, 'path')}.`);
  if (found.length === links.length) return;
  const wayOut = 'Only a file that has been analysed or checked can be recognised; --in FOLDER looks in more places.';
  tell(`${counted(links.length - found.length, 'file')} could not be found. ${wayOut}`);
}

export default defineCommand({
  arguments: { relation: RELATION },
  options: {
    relink: { describe: 'first find moved pictures, masks and files by their content, and mend their paths' },
    in: { value: 'FOLDER', parse: folder, many: true, describe: 'with --relink, look here too' },
    dryRun: { describe: 'with --relink, only say which paths would be mended' },
  },
  examples: [
    ['qdb check library', 'list every mistake as file:line: message'],
    ['qdb check paintings --relink --in /mnt/scans', 'mend the paths of pictures that were moved'],
  ],
  async run({ relation: name, relink, in: folders, dryRun }) {
    if (!relink && (dryRun || folders.length > 0)) throw new QdbError('usage', '--in and --dry-run need --relink.');
    const check = async (relation: Relation) => {
      if (relink) await relinkPictures(relation, folders, dryRun);
      const problems = await relation.check();
      for (const problem of problems) printLine(describeProblem(problem).replaceAll('\n', ' '));
      if (problems.length > 0) process.exitCode = 1;
      if (isTerminal('stdout')) tell(problems.length > 0 ? `${counted(problems.length, 'mistake')}.` : 'No mistakes.');
    };
    // The line that sends other commands' users here would be no help.
    const onWarning = (message: string) => /"qdb check .*" lists them/.test(message) || warn(message);
    await withRelation(name, check, { ...OPEN_OPTIONS, onWarning });
  },
});
