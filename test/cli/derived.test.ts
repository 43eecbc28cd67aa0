import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';

const FIRST = '%0 V 1\nName: Grey Heron\n\n';
const birds = (more = {}) => scratch({ Schema: 'Name', Stable: `${FIRST}%0 V 7\nName: grey owl\n`, ...more });

test.each([
  ['qindex', []],
  ['qdb', ['index', '--full', '--memory', '200']],
  ['qkeys', []],
  ['qdb', ['keys']],
])('%s %j quietly builds the table of record positions', (program, words) => {
  const folder = birds();
  expect(run(program, [...words, folder])).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(existsSync(join(folder, '.qdb/Stable.keys'))).toBe(true);
});

test('only --full builds a fresh index again', () => {
  const folder = birds();
  const builtAfter = (...flags) => {
    run('qindex', [folder, ...flags]);
    return JSON.parse(run('qdb', ['info', folder, '--format', 'json']).stdout).keywords.builtAt;
  };
  const first = builtAfter();
  expect(builtAfter()).toBe(first);
  expect(builtAfter('--full')).not.toBe(first);
});

test('info counts records, pending changes and mistakes', () => {
  const { stdout } = run('qdb', ['info', birds({ 'Additions/8': '%0 V 8\nName: wren\nNmae: x\n' })]);
  expect(stdout).toMatch(/^Records +3; the next number is 9\nPending +0 changes, 1 addition\nMistakes +in 1 record$/m);
});

test('dump prints a derived table, and names the tables when asked for another', () => {
  const folder = birds();
  expect(run('qdb', ['dump', folder, 'words']).stdout).toMatch(/^grey\t0\t1 7\nheron\t0\t1$/m);
  expect(run('qdb', ['dump', folder, 'keys']).stdout).toContain(`\n7\tStable\t${FIRST.length}\t`);
  expect(run('qdb', ['dump', folder, 'all'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/keys, .*words/),
  });
});
