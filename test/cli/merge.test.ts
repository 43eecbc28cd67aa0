import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Clone } from '../support/clones.js';
import { run, scratch, writeFiles } from '../support/scratch.js';

const FILES = { Schema: 'Title Year Subject*\n', Stable: '%0 V 1\nTitle: Dusk\nYear: 1839\n\n%0 V 2\nTitle: Dawn\n' };

/** Two clones, each with these changes committed. */
async function diverged(ourWork, theirWork, { stabilize = true, name = undefined } = {}) {
  const theirs = Clone.init(FILES, name);
  theirs.setUp();
  theirs.commit();
  const ours = theirs.clone();
  ours.setUp();
  for (const [clone, work] of [
    [ours, ourWork],
    [theirs, theirWork],
  ]) {
    await clone.use(work);
    if (stabilize) await clone.use((relation) => relation.stabilize());
    clone.commit();
  }
  ours.git('fetch', '-q');
  return { ours, theirs };
}

const adding = (Title) => (relation) => relation.add({ Title });
const changing = (changes) => (relation) => relation.change(1, changes);

test('git merges different attributes, and two records under one number, whatever the folder is called', async () => {
  const work = (changes, Title) => (relation) => relation.change(1, changes).then(() => relation.add({ Title }));
  const { ours } = await diverged(
    work({ Title: 'Night', Subject: 'sea' }, 'Ours'),
    work({ Year: 1840, Subject: 'sky' }, 'Theirs'),
    {
      name: `-it's $HOME "100%A" é`,
    },
  );
  const { status, output } = ours.git('merge', 'origin/main');
  expect([status, output]).toEqual([0, expect.stringContaining('both sides added a record 3; theirs is now record 4')]);
  expect(await ours.records()).toEqual({
    1: { Title: 'Night', Year: '1840', Subject: ['sea', 'sky'] },
    2: { Title: 'Dawn' },
    3: { Title: 'Ours' },
    4: { Title: 'Theirs' },
  });
  expect(await ours.use(adding('Next'))).toBe(5);
});

test.each(['--no-rebase', '--rebase'])(
  'in a pull %s the record that is already shared keeps its number',
  async (flag) => {
    const { ours } = await diverged(adding('Ours'), adding('Theirs'));
    expect(ours.git('pull', flag).status).toBe(0);
    expect(await ours.records()).toMatchObject({ 3: { Title: 'Theirs' }, 4: { Title: 'Ours' } });
  },
);

test('a true conflict is marked inside its record, and the relation can still be searched', async () => {
  const { ours } = await diverged(changing({ Title: 'Night' }), changing({ Title: 'Evening', Year: 1840 }));
  const { status, output } = ours.git('merge', 'origin/main');
  expect([status, output]).toEqual([1, expect.stringContaining('art/Stable: record 1 has two versions of Title')]);
  expect(ours.read('Stable')).toBe(
    '%0 V 1\n<<<<<<< ours\nTitle: Night\n=======\nTitle: Evening\n>>>>>>> theirs\nYear: 1840\n\n%0 V 2\nTitle: Dawn\n',
  );
  expect(await ours.use((relation) => relation.count('night evening 1840'))).toBe(1);
});

test('two pending changes of one record are merged against the version in Stable', async () => {
  const { ours } = await diverged(changing({ Title: 'Night' }), changing({ Year: null }), { stabilize: false });
  expect(ours.git('merge', 'origin/main').status).toBe(0);
  await ours.use((relation) => relation.stabilize());
  expect(ours.read('Stable')).toBe('%0 V 1\nTitle: Night\n\n%0 V 2\nTitle: Dawn\n');
});

test('a pending deletion does not win over a pending change', async () => {
  const { ours } = await diverged((relation) => relation.delete(1), changing({ Year: 1840 }), { stabilize: false });
  expect(ours.git('merge', 'origin/main').status).toBe(1);
  expect(await ours.records()).toMatchObject({ 1: { Title: 'Dusk', Year: '1840' } });
});

test('if the driver cannot start, git stops with both sides in the file', async () => {
  const { ours } = await diverged(adding('Ours'), adding('Theirs'));
  const driver = ours.git('config', 'merge.qdb.driver').output.trim();
  ours.git('config', 'merge.qdb.driver', driver.replace('bin/qdb', 'bin/moved'));
  expect(ours.git('merge', 'origin/main').status).toBe(1);
  expect(ours.read('Stable')).toMatch(/Ours.*Theirs/s);
});

test('the set-up keeps other attributes, and can be run again', () => {
  const clone = Clone.init({ ...FILES, '.gitattributes': '*.jpg binary' });
  expect(clone.setUp().stderr).toContain(`Commit ${join(clone.folder, '.gitattributes')}`);
  const state = () => [clone.read('.gitattributes'), clone.git('config', '--local', '--list').output];
  const first = state();
  expect(first[0]).toMatch(/^\*\.jpg binary\n\/Stable merge=qdb\n/);
  expect(clone.setUp()).toMatchObject({ status: 0, stderr: expect.not.stringContaining('Commit') });
  expect(state()).toEqual(first);
});

test('a fresh clone is told to run the set-up, until it has', async () => {
  const origin = Clone.init(FILES);
  origin.setUp();
  origin.commit();
  const clone = origin.clone();
  expect(clone.qdb('stab').stderr).toContain('Run "qdb merge --setup');
  clone.setUp();
  expect(clone.qdb('stab').stderr).not.toContain('--setup');
});

test.each([
  [['--setup', '.'], 1, /git init/],
  [['Stable', 'Stable'], 2, /three files/],
  [['missing', 'Stable', 'Stable'], 1, /missing.*Stable is as it was/],
])('%j is refused with a reason', (words, status, message) => {
  const cwd = scratch(FILES);
  const result = run('qdb', ['merge', ...words], { cwd, env: { GIT_CEILING_DIRECTORIES: join(cwd, '..') } });
  expect(result).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test("a pending deletion from one clone does not take another clone's addition of that number", async () => {
  const theirs = Clone.init(FILES);
  theirs.commit();
  const ours = theirs.clone();
  await ours.use((relation) => relation.delete(2));
  writeFiles(theirs.folder, { Stable: '%0 V 1\nTitle: Dusk\n' });
  expect(await theirs.use(adding('Theirs'))).toBe(2);
  theirs.git('add', 'art/Stable', 'art/Additions/2');
  theirs.git('commit', '-q', '-m', 'Edit');
  expect(ours.git('pull').status).toBe(0);
  await ours.use((relation) => relation.stabilize());
  expect(Object.values(await ours.records())).toEqual([{ Title: 'Dusk' }, { Title: 'Theirs' }]);
});
