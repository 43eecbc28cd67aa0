import { spawnSync } from 'node:child_process';
import { appendFileSync, lstatSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { QdbError, unlessMissing } from '../../base/errors.js';
import { NAMES } from '../../reading/names.js';
import { lineEndOf } from '../../records/encoding.js';
import { locateRelation } from '../../store/locate.js';
import { ATTRIBUTES_FILE } from './attributes.js';

/** They lie in the relation's own folder, so they name no path and move along with it. */
const ATTRIBUTES = [
  `/${NAMES.stable} merge=qdb`,
  `/${NAMES.changes}/[0-9]* merge=qdb`,
  `/${NAMES.additions}/[0-9]* merge=qdb`,
  // Of several numbers the highest counts, and this driver is built into git.
  `/${NAMES.nextNumber} merge=union`,
];

/** Git fills in what follows a `%`, and hands the line to a POSIX shell on every system. */
function driverWord(word: string): string {
  return `'${word.replaceAll("'", "'\\''").replaceAll('%', '%%')}'`;
}

/** When a driver fails, git leaves only our side in the file, and their records would go with the next commit. */
const IF_IT_FAILS = "{ grep -q '<<<<<<<' %A || git merge-file -L ours -L base -L theirs %A %O %B; false; }";

function git(folder: string, ...words: string[]): void {
  const { error, status, stderr } = spawnSync('git', words, { cwd: folder, encoding: 'utf8' });
  if (error) throw new QdbError('io', `Cannot run git (${error.message}). Install it, and try again.`);
  if (status === 0) return;
  const wayOut = words[0] === 'rev-parse' ? `\nIf ${folder} is in no repository yet, run "git init" there first.` : '';
  throw new QdbError('io', `git: ${stderr.trim()}${wayOut}`);
}

/**
 * Makes git merge a relation's records with the program that these words start. Gives the attributes file if it
 * had to be changed, since that is then to be committed.
 */
export function setUpGit(relation: string, program: readonly string[]): string | undefined {
  const folder = locateRelation(relation);
  const file = join(folder, ATTRIBUTES_FILE);
  if (lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new QdbError('io', `${file} is a symbolic link, which git does not follow. Put the real file there.`);
  }
  git(folder, 'rev-parse', '--show-toplevel');
  const driver = `${program.map(driverWord).join(' ')} merge -- %O %A %B %P || ${IF_IT_FAILS}`;
  const settings = {
    'merge.qdb.driver': driver,
    'merge.qdb.name': 'qdb records',
    // Git may first merge several common ancestors into one base. What the driver says of that is true of no file.
    'merge.qdb-bases.driver': `{ ${driver}; } 2>&1 | cat >/dev/null`,
    'merge.qdb.recursive': 'qdb-bases',
  };
  for (const setting of Object.entries(settings)) git(folder, 'config', '--local', '--replace-all', ...setting);

  const standing = unlessMissing(() => readFileSync(file)) ?? Buffer.alloc(0);
  const lines = standing.toString().split('\n');
  const missing = ATTRIBUTES.filter((wanted) => !lines.some((line) => line.trim() === wanted));
  if (missing.length === 0) return undefined;
  appendFileSync(file, [...(lines.at(-1) ? [''] : []), ...missing, ''].join(lineEndOf(standing)));
  return file;
}
