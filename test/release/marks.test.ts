import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { mergeFiles } from '../../src/index.js';
import { root, scratch } from '../support/scratch.js';
import { openCopy } from './support.js';

/** A relation that is set up for git, after a merge that renumbered two records; and the other branch's `Stable`. */
function storedWithMarks() {
  const folder = scratch();
  cpSync(join(root, 'test/release/stored-marks'), folder, { recursive: true });
  return folder;
}

const valuesOf = async (relation) =>
  (await relation.search()).map(({ id, values }) => [id, ...Object.values(values)].join(' '));

test('a relation with marks gives every record, and keeps the marks when it is stabilized', async () => {
  const art = await openCopy('art', storedWithMarks());
  const records = ['1 From before the set-up', '2 Bridge 1900', '3 Quay', '4 Tower', '5 Mill', '6 Ferry'];
  expect(await valuesOf(art)).toEqual(records);
  expect(await art.check()).toEqual([]);
  await art.stabilize();
  expect(await valuesOf(art)).toEqual(records);
  expect(readFileSync(join(art.folder, 'Stable'), 'utf8').match(/^# identity /gm)).toHaveLength(5);
});

test('stored marks lead edits from before a merge to the renumbered records', async () => {
  const folder = storedWithMarks();
  const [base, ours, theirs] = ['Stable.before-the-merge', 'art/Stable', 'theirs'].map((name) => join(folder, name));
  writeFileSync(theirs, readFileSync(base, 'utf8').replace('Tower', 'Keep').replace('Mill', 'Windmill'));
  expect(await mergeFiles(base, ours, theirs)).toEqual({ conflicts: [], renumbered: [] });
  expect((await valuesOf(await openCopy('art', folder))).slice(2, 5)).toEqual(['3 Quay', '4 Keep', '5 Windmill']);
});
