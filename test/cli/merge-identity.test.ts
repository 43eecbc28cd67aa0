import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Clone } from '../support/clones.js';
import { run } from '../support/scratch.js';

const FILES = { Schema: 'Title Medium Year\n', Stable: '%0 V 1\nTitle: Dusk\n\n%0 V 2\nTitle: Dawn\n' };
const MARK = /^# identity .*\n/m;

function twoClones(files = FILES) {
  const ann = Clone.init(files);
  ann.setUp();
  ann.commit();
  return [ann, ann.cloneSetUp()];
}

const stabilized = (clone, task) => clone.use((relation) => task(relation).then(() => relation.stabilize()));
const retype = (clone, from, to) => clone.write('Stable', clone.read('Stable').replace(from, to));
const ADD = {
  'by a command': (clone, Title) => stabilized(clone, (relation) => relation.add({ Title, Medium: 'oil' })),
  'by hand': (clone, Title) => retype(clone, /$/, `\n%0 V 3\nTitle: ${Title}\nMedium: oil\n`),
};
const WAYS = Object.keys(ADD);
const pull = (clone, other, ...flags) => clone.git('pull', '--no-rebase', ...flags, other.top, 'main');
const summary = async (clone) =>
  Object.entries(await clone.records())
    .slice(2)
    .map(([id, { Title, Year = '' }]) => `${id} ${Title} ${Year}`.trim());

async function bridgeAndTower(way) {
  const [ann, bob] = twoClones();
  await ADD[way](ann, 'Bridge');
  await ADD[way](bob, 'Tower');
  for (const clone of [ann, bob]) clone.commit();
  return [ann, bob];
}

test.each(WAYS)('records added %s keep their values when each side has merged the other', async (way) => {
  const [ann, bob] = await bridgeAndTower(way);
  ann.git('fetch', bob.top, 'main');
  bob.git('fetch', ann.top, 'main');
  for (const clone of [ann, bob]) clone.git('merge', 'FETCH_HEAD');
  expect([await summary(ann), await summary(bob)]).toEqual([
    ['3 Bridge', '4 Tower'],
    ['3 Tower', '4 Bridge'],
  ]);
  await stabilized(ann, (relation) => relation.change(3, { Year: 1900 }));
  await stabilized(bob, (relation) => relation.change(4, { Title: 'Old Bridge' }));
  for (const clone of [ann, bob]) clone.commit();
  expect(pull(ann, bob).status).toBe(0);
  expect((await summary(ann)).map((line) => line.slice(2)).sort()).toEqual(['Old Bridge 1900', 'Tower']);
});

test('two ways of settling one conflict are a conflict again', () => {
  const [ann, bob] = twoClones();
  retype(ann, 'Dusk', 'Dusk\nYear: 1');
  retype(bob, 'Dusk', 'Dusk\nYear: 2');
  for (const clone of [ann, bob]) clone.commit();
  ann.git('fetch', bob.top, 'main');
  bob.git('fetch', ann.top, 'main');
  for (const clone of [ann, bob]) clone.git('merge', '-s', 'ours', 'FETCH_HEAD');
  expect(pull(ann, bob).status).toBe(1);
  expect(ann.read('Stable')).toContain('<<<<<<< ours\nYear: 1\n=======\nYear: 2\n>>>>>>> theirs\n');
});

test.each([
  ['--no-rebase', false],
  ['--no-rebase', true],
  ['--rebase', false],
  ['--rebase', true],
])('in a pull --autostash %s (own commits: %s) your record moves, and you are told', async (flag, hasCommits) => {
  const [ann, bob] = twoClones();
  ADD['by hand'](ann, 'Bridge');
  ann.commit();
  if (hasCommits) retype(bob, 'Dusk', 'Night');
  bob.commit();
  ADD['by hand'](bob, 'Tower');
  const { status, output } = bob.git('pull', flag, '--autostash');
  expect(status).toBe(0);
  const told = output + bob.qdb('search').stderr;
  expect(told.match(/both sides added a record 3; yours is now record 4/g)).toHaveLength(1);
  expect(bob.qdb('search').stderr).toBe('');
  expect(await summary(bob)).toEqual(['3 Bridge', '4 Tower']);
});

test.each(WAYS)('a cherry-picked edit of a record added %s stays out of another with its number', async (way) => {
  const [ann, bob] = await bridgeAndTower(way);
  retype(ann, /$/, 'Year: 1900\n');
  ann.commit();
  bob.git('fetch');
  expect(bob.git('cherry-pick', 'origin/main').status).toBe(1);
  expect(await summary(bob)).toEqual(['3 Tower', '4 Bridge 1900']);
});

test.each(WAYS)('a record added %s, cherry-picked and then edited, is one record', async (way) => {
  const [ann, bob] = await bridgeAndTower(way);
  bob.git('fetch');
  expect(bob.git('cherry-pick', 'origin/main').status).toBe(0);
  retype(ann, /$/, 'Year: 1900\n');
  ann.commit();
  expect(pull(bob, ann).status).toBe(0);
  expect((await summary(bob)).map((line) => line.slice(2)).sort()).toEqual(['Bridge 1900', 'Tower']);
});

test.each(WAYS)('an edit of a deleted record stays out of one added %s under its number', async (way) => {
  const [ann, bob] = twoClones();
  ADD['by hand'](ann, 'Bridge');
  ann.commit();
  pull(bob, ann);
  retype(ann, /$/, 'Year: 1900\n');
  bob.write('Stable', FILES.Stable);
  bob.commit();
  await ADD[way](bob, 'Tower');
  for (const clone of [ann, bob]) clone.commit();
  expect(pull(bob, ann).status).toBe(1);
  expect(await summary(bob)).toEqual(['3 Tower', '4 Bridge 1900']);
});

test.each([
  ['its mark is deleted', (text) => text.replace(MARK, ''), ['3 Bridge 1900']],
  [
    'it is copied, mark and all',
    (text) =>
      text.replace(/%0 V 3[\s\S]*/, (record) => `${record.replace('V 3', 'V 4').replace('Bridge', 'Copy')}\n${record}`),
    ['3 Bridge 1900', '4 Copy'],
  ],
])('a record gets its edits after %s', async (_, change, expected) => {
  const [ann, bob] = twoClones();
  await ADD['by a command'](ann, 'Bridge');
  ann.commit();
  pull(bob, ann);
  retype(ann, /$/, 'Year: 1900\n');
  bob.write('Stable', change(bob.read('Stable')));
  for (const clone of [ann, bob]) clone.commit();
  expect(pull(bob, ann).status).toBe(0);
  expect(await summary(bob)).toEqual(expected);
});

test('an addition that both sides stabilize, and one edits, is one record', async () => {
  const [ann, bob] = twoClones();
  await ann.use((relation) => relation.add({ Title: 'Bridge' }));
  ann.commit();
  pull(bob, ann);
  await stabilized(ann, (relation) => relation.change(3, { Title: 'Old Bridge' }));
  await bob.use((relation) => relation.stabilize());
  for (const clone of [ann, bob]) clone.commit();
  expect(pull(bob, ann).status).toBe(0);
  expect(await summary(bob)).toEqual(['3 Old Bridge']);
});

test.each(
  WAYS.flatMap((way) => [
    [way, 'change', (relation) => relation.change(3, { Year: 1900 }), ['3 Tower', '4 Bridge 1900']],
    [way, 'deletion', (relation) => relation.delete(3), ['3 Tower']],
  ]),
)('a record added %s is renumbered, and its waiting %s follows it', async (way, _, work, expected) => {
  const [ann, bob] = await bridgeAndTower(way);
  await ann.use(work);
  ann.commit();
  bob.git('fetch');
  expect(bob.git('merge', 'origin/main').status).toBe(0);
  expect(bob.qdb('stab')).toMatchObject({ status: 0, stderr: expect.stringContaining('made record 3 record 4') });
  expect(await summary(bob)).toEqual(expected);
  expect(existsSync(join(bob.folder, 'Changes/3'))).toBe(false);
});

test('a change that waits for the record that keeps its number does not clash', async () => {
  const [ann, bob] = await bridgeAndTower('by hand');
  await ann.use((relation) => relation.change(3, { Year: 1900 }));
  ann.commit();
  expect(pull(bob, ann).status).toBe(0);
  expect(await bob.use((relation) => relation.check())).toEqual([]);
  expect(await summary(bob)).toEqual(['3 Bridge 1900', '4 Tower']);
});

test('a waiting change cannot be preferred over another record with its number', async () => {
  const [ann, bob] = await bridgeAndTower('by a command');
  await ann.use((relation) => relation.change(3, { Year: 1900 }));
  ann.write('Stable', bob.read('Stable'));
  await expect(ann.use((relation) => relation.stabilize({ prefer: 'changes' }))).rejects.toThrow(/another record/);
  expect(ann.read('Stable')).toContain('Tower');
});

test('records get marks only after the set-up, and only new ones', async () => {
  const clone = Clone.init(FILES);
  await ADD['by a command'](clone, 'Bridge');
  const released = `${FILES.Stable}\n%0 V 3\nTitle: Bridge\nMedium: oil\n`;
  expect(clone.read('Stable')).toBe(released);
  clone.setUp();
  await ADD['by a command'](clone, 'Tower');
  expect(clone.read('Stable').replace(/\w{8}-[a-z]{8}/, 'ID')).toBe(
    `${released}\n%0 V 4\n# identity ID of record 4\nTitle: Tower\nMedium: oil\n`,
  );
});

test('a mark is no value, stays through every kind of change, and is not copied to a new record', async () => {
  const [clone] = twoClones();
  const { folder } = clone;
  await ADD['by a command'](clone, 'Bridge');
  const [mark] = MARK.exec(clone.read('Stable'));
  const succeeds = (words, options) => {
    const result = run('qdb', words, options);
    expect(result.status, result.stderr).toBe(0);
    return result.stdout;
  };
  for (const format of ['csv', 'json', 'rec']) {
    expect(succeeds(['export', folder, '--format', format])).not.toContain('identity');
  }
  expect(await clone.use((relation) => relation.count('identity'))).toBe(0);

  clone.write('../years.csv', 'Title,Year\nBridge,1900\n');
  succeeds(['import', folder, join(clone.top, 'years.csv'), '--key', 'Title']);
  clone.write('Schema', 'Title Paint Year\n');
  succeeds(['schemamod', folder, '--rename', 'Medium=Paint']);
  clone.write(
    '../editor.cjs',
    "const f = process.argv[2]; const fs = require('fs'); fs.writeFileSync(f, '%0 V 3\\nTitle: Pont\\n');",
  );
  const editor = `"${process.execPath}" "${join(clone.top, 'editor.cjs')}"`;
  succeeds(['edit', 'e', folder, '#3'], { env: { VISUAL: editor, EDITOR: editor } });
  const { text } = await clone.use((relation) => relation.get(3));
  expect(text).toBe(`%0 V 3\n${mark}Title: Pont\n`);

  succeeds(['add', folder], { input: text });
  const copy = await clone.use((relation) => relation.get(4));
  expect(copy.text.match(/^# identity .*/gm)).toEqual([expect.stringMatching(/of record 4$/)]);
  expect(copy.text).not.toContain(mark.split(' ')[2]);
});
