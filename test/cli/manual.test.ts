import { execSync } from 'node:child_process';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/command-list.js';
import { flagName } from '../../src/cli/framework/command.js';
import { sample } from '../support/samples.js';
import { root, scratch } from '../support/scratch.js';

const manual = readFileSync(join(root, 'docs/commands.md'), 'utf8');
const sections = manual.split(/^## /m);

const FLAG_TABLE = /^\| flag \| effect \|\n(\|.*\n)+/m;

function flagTable(options) {
  const rows = Object.entries(options).map(([key, { short, value, choices, many, describe }]) => {
    const long = [`--${flagName(key)}`, value ?? choices?.join('|') ?? []].flat().join(' ');
    const cells = [`${short ? `\`-${short}\`, ` : ''}\`${long}\`${many ? '…' : ''}`, describe];
    return `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`;
  });
  return rows.length > 0 ? `| flag | effect |\n|---|---|\n${rows.join('')}` : '';
}

test('the tables of flags in docs/commands.md are made from the commands; "vitest --update" rewrites them', async () => {
  const made = sections.map(async (section) => {
    const entry = COMMANDS.find(({ name }) => section.startsWith(`qdb ${name}\n`));
    if (!entry) return section;
    const table = flagTable((await entry.load()).default.options);
    return FLAG_TABLE.test(section) ? section.replace(FLAG_TABLE, () => table) : section + (table && `${table}\n`);
  });
  await expect((await Promise.all(made)).join('## ')).toMatchFileSnapshot(join(root, 'docs/commands.md'));
});

test.each(COMMANDS)('qdb $name has examples, and a section in docs/commands.md', async ({ name, programs, load }) => {
  const section = sections.find((text) => text.startsWith(`qdb ${name}\n`));
  expect(section?.match(/\w+/g)).toEqual(expect.arrayContaining([name, ...programs]));
  expect((await load()).default.examples).not.toEqual([]);
});

test('every program has an executable launcher, which the package installs', () => {
  const programs = ['qdb', ...COMMANDS.flatMap((entry) => entry.programs)].sort();
  const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect(bin).toEqual(Object.fromEntries(programs.map((program) => [program, `bin/${program}`])));
  const executable = readdirSync(join(root, 'bin')).filter((name) => statSync(join(root, 'bin', name)).mode & 0o100);
  expect(executable.sort()).toEqual(programs);
});

const examples = ['commands', 'sql', 'reports']
  .map((page) => readFileSync(join(root, `docs/${page}.md`), 'utf8'))
  .join('');
const transcripts = [...examples.matchAll(/^```console\n\$ (.*)\n([^`]*)```/gm)].map(([, line, output]) => [
  line,
  output,
]);

test.each(transcripts)('the manual shows what `%s` prints', (line, output) => {
  const cwd = scratch();
  for (const name of readdirSync(join(root, 'relations'))) if (line.includes(name)) sample(name, cwd);
  const env = { ...process.env, PATH: join(root, 'bin') + delimiter + process.env.PATH };
  expect(execSync(line, { cwd, env, encoding: 'utf8' })).toBe(output);
});
