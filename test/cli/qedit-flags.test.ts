import { expect, test } from 'vitest';
import { catalog } from '../support/editing.js';

test.each([
  ['sea -harbour', '2'],
  ['-f Name bob -o storm', '1 3'],
  ['storm -o sea -a ann', '1 2'],
  ['sea -! boat -o storm -! mill', '3'],
  ['-! sea', '3'],
  ['-r mil+|st.*|a/b', '2 3'],
  ['-f Year -n 1839', '1'],
  ['-nr -5-1845', '1'],
  ['-sr mike-moon', '2'],
  ['-f Title -sr h-n', '1 2'],
  ['sea -a or', ''],
])('qedit l %s finds "%s"', (line, numbers) => {
  const { stdout } = catalog().start('qedit', ['l', 'art', ...line.split(' '), '--format', 'numbers']);
  expect(stdout).toBe(`${numbers}\n`);
});

test.each([
  ['l art sea -o', 'where a word should follow'],
  ['l art -f Titel x', 'Did you mean "Title"?'],
  ['l art -nr 5', '-nr needs a range such as 1800-1850'],
  ['x art sea', 'Expected l (list)'],
  ['e art sea --dry-run', '--dry-run does not go with "e"'],
  ['d art', 'Say which records'],
])('qedit %s is a bad command line', (line, message) => {
  const result = catalog().start('qedit', line.split(' '));
  expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test('qedit d deletes what the flags find', () => {
  const { start, qdb } = catalog();
  start('qedit', ['d', 'art', 'sea', '-!', 'boat']);
  expect(qdb('search', '--format', 'numbers').stdout).toBe('1 3\n');
});
