import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import qbqbe from '../../src/cli/classic/qbqbe.js';
import search from '../../src/cli/commands/search.js';
import { readCommandLine } from '../../src/cli/framework/read-command-line.js';
import { root, run, scratch } from '../support/scratch.js';

const given = (...words) => readCommandLine(search, words).given;

test('query words keep their spelling and order, dashes and digits included', () => {
  const word = fc.oneof(fc.string(), fc.stringMatching(/^-?[a-z0-9.]{0,6}$/), fc.constantFrom('007', '1e3', '0x1F'));
  const words = fc.array(word.filter((text) => text !== '-h' && !text.startsWith('--')));
  fc.assert(
    fc.property(words, words, (before, after) => {
      expect(given('r', ...before, '--count', ...after)).toMatchObject({ query: [...before, ...after], count: true });
    }),
    { seed: 1 },
  );
});

test('a value may start with a dash, and everything after -- is the query', () => {
  expect(given('r', '--sort', '-Year,Title', '--sort=-Size').sort).toEqual([['-Year', 'Title'], ['-Size']]);
  expect(given('r', '--', '-h', '--count')).toMatchObject({ query: ['-h', '--count'], count: false });
});

test.each([
  ['-rn5 -fA -f B', { random: true, limit: 5, feature: ['A', 'B'] }],
  ['-i 007 -c 1e3 --keywords=0x1F', { key: '007', catalog: '1e3', keywords: '0x1F' }],
  ['-i -5 --keywords -r -c -fA', { key: '-5', keywords: '-r', catalog: '-fA', random: false, feature: [] }],
  ['-i=a --keywords=--parts --mask="b" --catalog=', { key: '=a', keywords: '--parts', mask: '"b"', catalog: '' }],
  ['-i a --key b -ic', { key: 'c' }],
])('QbQBE %s is read as getopt would', (line, expected) => {
  expect(readCommandLine(qbqbe, line.split(' ')).given).toMatchObject(expected);
});

test('words that mean something to yargs are query words', () => {
  expect(given('r', '--count', 'false', 'help')).toMatchObject({ query: ['false', 'help'], count: true });
});

test.each([
  [['serach'], 'Unknown command "serach". Did you mean "search"?'],
  [['search'], 'Missing <relation>'],
  [['search', ''], 'Missing <relation>'],
  [['search', 'r', '--fromat', 'json'], 'Unknown option --fromat. Did you mean "--format"?'],
  [['search', 'r', '--constructor'], 'Unknown option --constructor.'],
  [['search', 'r', '--no-count'], 'Unknown option --no-count.'],
  [['index', 'r', '-full'], 'Unknown option -full. Did you mean "--full"?'],
  [['sample', 'r', '-n', 'x', '-n', '1'], '-n must be a whole number'],
  [['search', 'r', '--format', 'jsn'], 'but is "jsn". Did you mean "json"?'],
  [['search', 'r', '--limit', '-1'], '--limit must be a whole number or "all", but is "-1"'],
  [['search', 'r', '--limit'], '--limit needs a value'],
  [['search', 'r', '--sheet', '--count'], '--sheet needs a value'],
  [['search', 'r', '--count=3'], '--count takes no value'],
  [['search', 'r', '--count', '--explain'], '--count and --explain do not go together'],
  [['qs', 'r', '-pn'], '-p and -n do not go together'],
  [['qs', 'r', '-x'], 'Unknown option -x.'],
  [['keys', 'r', 'more'], 'Unexpected argument "more".\nSee "qdb keys --help".'],
  [['index', 'r', '--memory', '1.5'], '--memory must be a whole number'],
  [[], 'Usage: qdb <command>'],
])('qdb %j is refused with status 2', (words, message) => {
  expect(run('qdb', words)).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
});

test('a failed operation is a line on standard error and status 1', () => {
  const cwd = scratch();
  expect(run('qdb', ['search', 'nowhere'], { cwd })).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^.*nowhere.*\n$/),
  });
  expect(run('qdb', ['new', 'r', '--schema', 'gone'], { cwd }).stderr).toBe('gone: there is no such file or folder.\n');
});

test('help lists the commands, and describes one under the name that it was called by', () => {
  expect(run('qdb', ['--help'])).toMatchObject({ status: 0, stdout: expect.stringMatching(/qdb s +.*\(also qs\)/) });
  expect(run('qs', ['-h']).stdout).toMatch(/^Usage: qs <relation>.*-n, --count.*Examples:.*qs flags -n/s);
  expect(run('qdb', ['help', 'search']).stdout).toBe(run('qdb', ['search', 'r', '--bad', '--help']).stdout);
});

test('every program tells the version', () => {
  const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  expect([run('qdb', ['--version']).stdout, run('qindex', ['--version']).stdout]).toEqual([
    `${version}\n`,
    `${version}\n`,
  ]);
});

test('completion offers commands, flags and choices, and leaves file names to the shell', () => {
  const env = { SHELL: '/bin/bash' };
  const offered = (...line) => run('qdb', ['--get-yargs-completions', 'qdb', ...line], { env }).stdout.split('\n');
  expect(run('qdb', ['completion'], { env }).stdout).toMatch(/^complete .* qdb$/m);
  expect(offered('se')).toContain('search');
  expect(offered('search', 'flags', '--f')).toEqual(expect.arrayContaining(['--format', '--facet']));
  expect(offered('search', 'flags', '--format', 'js')).toEqual(['json', 'jsonl', '']);
  expect(offered('search', 'rel')).toEqual(['']);
});
