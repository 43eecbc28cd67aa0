import { expect, test } from 'vitest';
import { catalog } from '../support/editing.js';
import { run, scratch } from '../support/scratch.js';

test('a search takes -count as a part of the query, and says so', () => {
  const { qdb } = catalog();
  const { stdout, stderr } = qdb('search', 'storm', '-count', '--format', 'numbers');
  expect(stdout).toBe('3\n');
  expect(stderr).toContain('-count is no flag here: in a query it means "not count". Did you mean "--count"?');
  expect(qdb('search', '-storm', '--sort', '-Year').stderr).not.toContain('no flag');
});

test.each([
  ['qdb', ['art', 'search', 'sea'], 'The command comes first: qdb search'],
  ['qsql', ['art', 'select * from art'], 'SQL goes after -e'],
  ['qdb', ['search', 'art', 'Country:mali'], 'That is the label of Name'],
  ['qdb', ['search', 'art', '--print', 'country'], 'That is the label of Name'],
])('%s %j names the way out', (program, args, wayOut) => {
  const cwd = scratch({ 'art/Schema': 'Name verbosename "Country"' });
  expect(run(program, args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(wayOut) });
});

test('a file that an editor or a sync tool has named otherwise is pointed out', () => {
  const cwd = scratch({
    'a/Schema.txt': 'Title',
    'b/Schema': 'Title',
    'b/Stable.txt': '',
    'b/Stable (conflicted copy)': '',
  });
  expect(run('qdb', ['search', 'a'], { cwd }).stderr).toContain('Rename its Schema.txt to Schema.');
  const { status, stderr } = run('qdb', ['check', 'b'], { cwd });
  expect(status).toBe(0);
  expect(stderr).toContain('Stable.txt:1: warning: this file is not loaded');
  expect(stderr).toContain('Stable (conflicted copy):1: warning');
});
