import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Clone } from '../support/clones.js';

/** Alike enough for git to take one pending file for another that was renamed. */
const alike = (Title, Year = '1839') => ({
  Title,
  Medium: 'Watercolour, ink, chalk and graphite on paper',
  Credit: 'Accepted by the nation as part of a bequest',
  Year,
});

/** Each leaves the side's word in a record, and says which other value that record must have. */
const WORK = {
  adds: (relation, word, attribute) => relation.add({ ...alike('third'), [attribute]: word }),
  'changes a stable record': (relation, word, attribute) => relation.change(1, { [attribute]: word }),
  'changes a changed record': (relation, word, attribute) => relation.change(2, { [attribute]: word }),
  'changes an added record': (relation, word, attribute) => relation.change(3, { [attribute]: word }),
  deletes: (relation) => relation.delete(1),
};
const HABITS = ['stabilizes after', 'stabilizes before', 'never stabilizes'];
const ways = Object.keys(WORK).flatMap((work) => HABITS.map((habit) => ({ work, habit })));
const ALL = ways.flatMap((ours, at) => [
  ...ways.slice(at).flatMap((theirs) => [true, false].map((driver) => ({ ours, theirs, commits: 'commits', driver }))),
  // With nothing committed there is nothing for a driver to merge.
  ...ways.map((theirs) => ({ ours, theirs, commits: 'does not commit', driver: false })),
]);
/** All 465 take minutes: FUZZ_RUNS=465 runs them. The step is prime to their number. */
const CASES = Array.from(
  { length: Math.min(Number(process.env.FUZZ_RUNS ?? 8), ALL.length) },
  (_, at) => ALL[(at * 137) % ALL.length],
);

async function work(clone, { work, habit }, word, attribute) {
  await clone.use(async (relation) => {
    if (habit.includes('before')) await relation.stabilize();
    await WORK[work](relation, word, attribute);
    if (habit.includes('after')) await relation.stabilize();
  });
}

function allText({ folder }) {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = files.map((entry) => join(entry.parentPath ?? entry.path, entry.name));
  return paths.flatMap((path) => (path.includes('.qdb') ? [] : readFileSync(path, 'utf8'))).join('');
}

/** Each side does its work in a clone of its own, and we pull. */
async function pullAfter(ourWay, theirWay, { commits = 'commits', driver = true } = {}) {
  const theirs = Clone.init({
    Schema: 'Title Medium Credit Year\n',
    Stable: '%0 V 1\nTitle: first\nMedium: oil\nYear: 1839\n\n%0 V 2\nTitle: second\n',
  });
  await theirs.use((relation) => relation.change(2, alike('second')).then(() => relation.add(alike('third'))));
  if (driver) theirs.setUp();
  theirs.commit();
  const ours = theirs.clone();
  if (driver) ours.git('config', 'merge.qdb.driver', theirs.git('config', 'merge.qdb.driver').output.trim());
  await work(ours, ourWay, 'ourword', 'Title');
  await work(theirs, theirWay, 'theirword', 'Year');
  theirs.commit();
  if (commits === 'commits') ours.commit();
  return { ours, ...ours.git('pull', '--no-rebase') };
}

test.each(CASES)(
  'we $ours.work, $ours.habit, $commits; they $theirs.work, $theirs.habit; driver $driver',
  async ({ ours: ourWay, theirs: theirWay, commits, driver }) => {
    const { ours, status, output } = await pullAfter(ourWay, theirWay, { commits, driver });
    const words = [ourWay.work !== 'deletes' && 'ourword', theirWay.work !== 'deletes' && 'theirword'];
    if (output.includes('would be overwritten')) words.pop();
    const expected = words.filter(Boolean);
    for (const word of expected) expect(allText(ours)).toContain(word);
    if (status !== 0) return;

    const problems = await ours.use((relation) => relation.check());
    if (problems.length > 0) {
      await expect(ours.use((relation) => relation.stabilize())).rejects.toThrow(/--prefer/);
      return;
    }
    await ours.use((relation) => relation.stabilize());
    const records = Object.values(await ours.records());
    const both = [ourWay, theirWay];
    const [added, deleted] = ['adds', 'deletes'].map((kind) => both.filter(({ work }) => work === kind).length);
    expect(records.length).toBeGreaterThanOrEqual(3 + added - Math.min(deleted, 1));
    for (const word of expected) expect(JSON.stringify(records)).toContain(word);
    // Left to itself, git takes our new pending file for their old one renamed. The manual warns of that.
    const isTakenForRename = !driver && ourWay.work === 'adds' && /^changes an? (added|changed)/.test(theirWay.work);
    if (isTakenForRename && ourWay.habit === 'stabilizes before' && theirWay.habit === 'never stabilizes') return;
    // Work on two records must not end up in one.
    const shared = records.some(({ Title, Year }) => Title === 'ourword' && Year === 'theirword');
    if (ourWay.work !== theirWay.work || added > 0) expect(shared).toBe(false);
  },
);

// The cases above allow any refusal that loses nothing. These say just what the manual's table promises.
const pending = (work) => ({ work, habit: 'never stabilizes' });
const stabilized = (work) => ({ work, habit: 'stabilizes after' });
const [FIRST, SECOND, THIRD] = ['first 1839', 'second 1839', 'third 1839'];
const BOTH_ADDED = [FIRST, SECOND, THIRD, 'ourword 1839', 'third theirword'];

test.each([
  [pending('adds'), pending('adds'), BOTH_ADDED],
  [pending('adds'), stabilized('adds'), BOTH_ADDED],
  [pending('changes a stable record'), pending('changes a stable record'), ['ourword theirword', SECOND, THIRD]],
  [pending('changes an added record'), pending('changes an added record'), [FIRST, SECOND, 'ourword theirword']],
  [pending('changes a stable record'), stabilized('changes a stable record'), ['ourword theirword', SECOND, THIRD]],
  [pending('deletes'), pending('changes a changed record'), ['second theirword', THIRD]],
])('%j and %j merge by themselves', async (ourWay, theirWay, expected) => {
  const { ours, status, output } = await pullAfter(ourWay, theirWay);
  expect(status, output).toBe(0);
  const held = async () => Object.values(await ours.records()).map(({ Title, Year }) => `${Title} ${Year}`);
  expect(await ours.use((relation) => relation.check())).toEqual([]);
  expect((await held()).sort()).toEqual(expected.toSorted());
  await ours.use((relation) => relation.stabilize());
  expect((await held()).sort()).toEqual(expected.toSorted());
});

test('our pending change clashes if their Stable has lost the record', async () => {
  const { ours, status } = await pullAfter(pending('changes a stable record'), stabilized('deletes'));
  expect(status).toBe(0);
  expect(JSON.stringify(await ours.use((relation) => relation.check()))).toContain('Changes/1');
  await expect(ours.use((relation) => relation.stabilize())).rejects.toThrow(/--prefer/);
});

test('a pending addition that the other side has stabilized is one record', async () => {
  const ours = Clone.init({ Schema: 'Title\n', Stable: '' });
  ours.commit();
  const theirs = ours.clone();
  for (const clone of [ours, theirs]) await clone.use((relation) => relation.add({ Title: 'same' }));
  await theirs.use((relation) => relation.stabilize());
  ours.commit();
  theirs.commit();
  expect(theirs.git('pull', '--no-rebase').status).toBe(0);
  expect(theirs.read('Additions/1')).toContain('same');
  expect(await theirs.records()).toEqual({ 1: { Title: 'same' } });
});
