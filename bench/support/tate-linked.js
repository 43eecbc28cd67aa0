import { execSync } from 'node:child_process';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

const root = fileURLToPath(new URL('../..', import.meta.url));
const data = join(root, '../shared/data');

/** Makes the relations artists, subjects and works in a folder, by the commands that the manual gives. */
export function buildLinkedTate(folder) {
  copyFileSync(join(data, 'tate/artists.csv'), join(folder, 'artists.csv'));
  copyFileSync(join(data, 'tate-linked/subjects.csv'), join(folder, 'subjects.csv'));
  writeFileSync(join(folder, 'works.csv'), gunzipSync(readFileSync(join(data, 'tate-linked/works.csv.gz'))));
  const manual = readFileSync(join(root, 'docs/links.md'), 'utf8');
  const [, commands] = /^#+ Three spreadsheets.*?\n\n((?: {4}qdb [^\n]*\n)+)/ms.exec(manual);
  const env = { ...process.env, PATH: [join(root, 'bin'), process.env.PATH].join(delimiter) };
  for (const command of commands.match(/qdb .*/g)) execSync(command, { cwd: folder, env, stdio: 'pipe' });
}
