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

test.each(COMMANDS)('docs/commands.md covers qdb $name and all its flags', async ({ name, programs = [], load }) => {
  const { options, examples } = (await load()).default;
  const section = sections.find((text) => text.startsWith(`qdb ${name}\n`)) ?? '';
  const flags = Object.entries(options).flatMap(([key, { short, choices = [] }]) => [
    `--${flagName(key)}`,
    ...(short ? [`-${short}`] : []),
    // A section may point to another for the choices that they share.
    ...choices.filter((choice) => !manual.includes(`\`${choice}\``)),
  ]);
  const mentioned = section.match(/[\w-]+/g) ?? [];
  expect([name, ...programs, ...flags].filter((word) => !mentioned.includes(word))).toEqual([]);
  expect(examples).not.toEqual([]);
});

test('every program has an executable launcher, which the package installs', () => {
  const programs = ['qdb', ...COMMANDS.flatMap((entry) => entry.programs ?? [])].sort();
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
