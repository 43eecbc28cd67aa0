// A history whose change of Schema says what it renamed. Never edit the folder.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, scratch } from '../support/scratch.js';
import { openCopy } from './support.js';

test('a stored rename is taken back, in the saved searches too', async () => {
  const folder = scratch();
  cpSync(join(root, 'test/release/stored-renames'), folder, { recursive: true });
  const art = await openCopy('art', folder);
  expect(await art.log()).toMatchObject([{ user: 'registrar', schema: { renamed: { Maker: 'Artist' } } }]);
  await art.undo();
  expect((await art.get(1)).values).toEqual({ Title: 'Quay', Maker: 'Ann' });
  expect(await art.savedSearches()).toMatchObject([{ name: 'Ann', query: 'Maker:ann', sort: ['-Maker'] }]);
});
