import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { catalog, STABLE } from '../support/editing.js';
import { sample } from '../support/samples.js';
import { run } from '../support/scratch.js';
import { hasTerminal, onTerminal } from '../support/terminal.js';

test('one value set and stabilized is a one-line difference, in the line ends of the file', () => {
  const crlf = STABLE.replaceAll('\n', '\r\n');
  const { qdb, start, file } = catalog({ Stable: crlf });
  expect(qdb('set', '-mill sea', 'Year=1840').stderr).toContain('Changed 1 record.');
  expect(start('qstab', ['art']).status).toBe(0);
  expect(file('Stable')).toBe(crlf.replace('1839', '1840'));
});

test('a dry run prints the difference and writes nothing', () => {
  const { qdb, folder } = catalog();
  const { stdout, stderr } = qdb('set', 'Year>1800', 'Year=1850', '--dry-run');
  expect(stdout).toBe(
    '@@ record 1 @@\n # bought at auction\n Code: A\n Title: Harbour\n-Year: 1839\n+Year: 1850\n Subject: sea\n Subject: boat\n …\n',
  );
  expect(stderr).toContain('Would change 1 record of the 2 found.');
  expect(qdb('delete', 'storm', '--dry-run').stdout).toBe('@@ record 3 @@\n-Title: Storm\n-Year: 1850\n');
  expect(qdb('set', '*', 'Code=Z', '--dry-run').stderr).toContain('Code must be unique');
  expect(readdirSync(folder).sort()).toEqual(['.qdb', '.qdb-history', '.qdb-write', 'Schema', 'Stable']);
  expect(qdb('log').stderr).toBe('art has mistakes in 1 record; "qdb check art" lists them.\nNo operations.\n');
});

test('one refused record refuses the batch', () => {
  const { qdb, text } = catalog();
  const refused = qdb('set', 'not #1', 'Notes=x', 'Role=after');
  expect(refused).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Record 3: Contributor.Name is required'),
  });
  expect(qdb('set', 'sea', 'boat', 'Year=1').status).toBe(2);
  expect(text()).toBe(STABLE);
});

test('a picture term must be bounded', () => {
  const flags = sample('flags');
  const refused = run('qdb', ['delete', flags, 'like(#48)', '--yes']);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining('Bound it with top=') });
  expect(run('qdb', ['delete', flags, 'like(#48, top=25)', '--yes']).stderr).toBe(
    `Deleted 25 records.\nTo take this back: qdb undo ${flags} 1\n`,
  );
});

test('one record is deleted at once, more only after a yes, and no number is used again', () => {
  const { qdb, start } = catalog();
  const left = () => qdb('search', '--format', 'numbers').stdout;
  expect(qdb('delete', 'storm').status).toBe(0);
  expect(qdb('delete', 'sea')).toMatchObject({ status: 1, stderr: expect.stringContaining('Add --yes') });
  for (const nothing of ['', '?']) expect(qdb('delete', nothing, '--yes').status).toBe(2);
  expect(left()).toBe('1 2\n');
  expect(start('qdb', ['delete', 'art', 'sea'], { input: 'y\n' }).status).toBe(0);
  start('qstall', ['art']);
  expect(left()).toBe('\n');
  expect(qdb('add', 'Title=x').stdout).toBe('4\n');
});

test.runIf(hasTerminal)('a record that changes while the question is open is not deleted', async () => {
  const { folder, qdb, text } = catalog();
  const terminal = onTerminal('qdb', ['delete', folder, 'sea']);
  await terminal.shows(/1 {2}Code: A\n +2 {2}Code: B\n.*Delete these 2 records\? \[y\/N\]/);
  qdb('set', '#2', 'Year=1805');
  terminal.type('y\r');
  expect(await terminal.ended).toMatchObject({ status: 1, screen: expect.stringContaining('Record 2: Someone else') });
  expect(text()).toBe(STABLE.replace('18O5', '1805'));
});

test('a mistyped flag is not taken for a part of the query, which would let a trial delete a record', () => {
  const { qdb, start, text } = catalog();
  for (const flag of ['-n', '-dry-run', '-dryrun']) {
    expect(qdb('delete', '#3', flag)).toMatchObject({ status: 2, stderr: expect.stringContaining('is no flag here') });
  }
  expect(start('qedit', ['d', 'art', '#3', '-dry-run']).stderr).toContain('Did you mean "--dry-run"?');
  expect(text()).toBe(STABLE);
  expect(qdb('delete', '--', '#3', '-n').stderr).toContain('Deleted 1 record.');
});
