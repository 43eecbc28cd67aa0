// Decisions about duplicates, a region that names its picture, and a saved search's view. Never edit the folder.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { root, scratch } from '../support/scratch.js';
import { openCopy } from './support.js';

async function stored() {
  const folder = scratch();
  cpSync(join(root, 'test/release/stored-decisions'), folder, { recursive: true });
  return openCopy('art', folder);
}

test('a region stays on the picture that it names, and a saved search keeps its view', async () => {
  const art = await stored();
  expect(await art.check()).toEqual([]);
  expect((await art.search('Part:like(#1.2/sun)'))[0]).toMatchObject({ id: 1, picture: 2, region: 'sun', distance: 0 });
  expect(await art.savedSearches()).toMatchObject([
    { name: 'All', sort: ['-Title'], view: 'table', facets: ['Title'] },
  ]);
});

test('what was decided about duplicates holds', async () => {
  const art = await stored();
  expect(await art.duplicates()).toEqual([]);
  expect((await importRecords(art.folder, [join(art.folder, 'small.png')])).added).toBe(0);
  rmSync(join(art.folder, 'DuplicateDecisions'));
  expect(await art.duplicates()).toHaveLength(1);
});
