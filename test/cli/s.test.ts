import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { expect, test } from 'vitest';
import { root, run, scratch } from '../support/scratch.js';
import { hasTerminal, onTerminal } from '../support/terminal.js';

const birds = () =>
  join(
    scratch({
      'birds/Schema': 'Name',
      'birds/Stable': '%0 V 1\nName: grey heron\n\n%0 V 2\nName: grey wagtail 鶺鴒\n',
    }),
    'birds',
  );

test('each line is a query, and records are printed by default', () => {
  expect(run('qs', [birds()], { input: 'heron\nowl\n' })).toEqual({
    status: 0,
    stdout: '%0 V 1\nName: grey heron\n\n',
    stderr: '',
  });
});

test('-n gives a line for each line, an empty one and an unfinished one included', () => {
  expect(run('qdb', ['s', birds(), '-n'], { input: 'heron\nowl\n\ngrey' }).stdout).toBe('1\n0\n2\n2\n');
});

test('--format and --limit apply to each query', () => {
  const words = ['qs', birds(), '--format', 'numbers', '--limit', '1'];
  expect(run('qdb', words, { input: 'grey\nowl\nwagtail\n' }).stdout).toBe('1\n\n2\n');
});

test('a bad query gives its error and an empty line, and the rest are answered', () => {
  expect(run('qs', [birds(), '-n'], { input: 'grey\nNmae:x\nheron\n' })).toEqual({
    status: 2,
    stdout: '2\n\n1\n',
    stderr: expect.stringContaining('Did you mean "Name"?'),
  });
});

test.each(['utf8', 'utf16le'])('a long file of queries saved on Windows as %s is read whole', (encoding) => {
  const input = Buffer.from(`\ufeff${`${'鶺鴒 '.repeat(30)}\r\n`.repeat(500)}`, encoding);
  expect(run('qs', [birds(), '-n'], { input }).stdout).toBe('1\n'.repeat(500));
});

test.each([
  ['Windows-1252', Buffer.from('grey\r\nh\xe9ron\r\n', 'latin1')],
  ['big-endian UTF-16', Buffer.from('\ufeffgrey\nhéron\n', 'utf16le').swap16()],
  ['lines that end in a carriage return', 'grey\rhéron\r'],
])('queries saved as %s are read as typed', (_, input) => {
  expect(run('qs', [birds(), '-n'], { input }).stdout).toBe('2\n1\n');
});

test('a program gets each answer before it asks again, and an edit shows in the next', async () => {
  const folder = birds();
  const qs = spawn(process.execPath, [join(root, 'bin/qs'), folder, '-n']);
  const answers = createInterface(qs.stdout)[Symbol.asyncIterator]();
  qs.stdin.write('grey\n');
  expect((await answers.next()).value).toBe('2');
  appendFileSync(join(folder, 'Stable'), '\nName: grey plover\n');
  qs.stdin.end('grey\n');
  expect((await answers.next()).value).toBe('3');
  expect(await once(qs, 'close')).toEqual([0, null]);
});

test.runIf(hasTerminal)('a terminal gets a prompt, and the history of the last run', async () => {
  const [folder, env] = [birds(), { XDG_STATE_HOME: scratch() }];
  for (const keys of ['half typed\x03grey\r', '\x1b[A\r']) {
    const terminal = onTerminal('qs', [folder, '-n'], { env });
    await terminal.shows(/birds> /);
    terminal.type(keys);
    await terminal.shows(/grey.*\n2\n.*birds> /);
    terminal.type('\x04');
    expect((await terminal.ended).status).toBe(0);
  }
});
