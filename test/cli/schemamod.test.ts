import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';

const FILES = {
  'art/Schema': 'Title Painter Note\n',
  'art/Stable': '%0 V 1\nTitle: Dusk\nPainter: Vale\nNote: torn\n\n%0 V 2\nTitel: Dawn\n',
  'Schema.new': 'Title Artist ( Name )*\n',
};
const RENAME = ['--rename', 'Painter=Artist.Name'];

test('it shows the plan, refuses to lose a value, and goes ahead once told to drop it', () => {
  const cwd = scratch(FILES);
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  const dry = run('qschemamod', ['art', 'Schema.new', ...RENAME, '--dry-run'], { cwd });
  expect(dry.stdout).toContain('move Painter to Artist.Name: 1 value in 1 record\n');
  const refused = run('qschemamod', ['art', 'Schema.new', ...RENAME], { cwd });
  for (const { status, stderr } of [dry, refused]) {
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining('Note would lose 1 value in 1 record (record 1 "torn")'),
    ]);
  }
  expect([read('art/Schema'), read('art/Stable')]).toEqual([FILES['art/Schema'], FILES['art/Stable']]);

  const done = run('qdb', ['schemamod', 'art', 'Schema.new', ...RENAME, '--drop', 'Note'], { cwd });
  expect(done).toMatchObject({ status: 0, stdout: expect.stringMatching(/drop from Note.*Rewrote 1 record\.\n$/s) });
  expect(read('art/Schema')).toBe(FILES['Schema.new']);
  expect(run('qdb', ['search', 'art', 'Artist.Name:vale', '--count'], { cwd }).stdout).toBe('1\n');
});

test('without a new Schema it mends the records', () => {
  const cwd = scratch(FILES);
  expect(run('qschemamod', ['art', '--rename', 'Titel=Title'], { cwd }).status).toBe(0);
  expect(run('qdb', ['search', 'art', 'Title:dawn', '--count'], { cwd })).toMatchObject({ stdout: '1\n', stderr: '' });
});

test.each([
  [['missing'], 1, /missing/],
  [['art/Stable'], 1, /art\/Stable:1:1: /],
  [['--rename', 'Title'], 2, /Old=New/],
  [['--rename', 'Title=Note', '--rename', 'Title=Painter'], 2, /renamed twice/],
])('%j is refused with a reason', (words, status, message) => {
  const result = run('qschemamod', ['art', ...words], { cwd: scratch(FILES) });
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
});
