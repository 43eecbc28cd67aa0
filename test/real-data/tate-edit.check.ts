import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { opened, textOf } from '../store/support.js';
import { root, scratch } from '../support/scratch.js';

const read = (name) => readFileSync(join(root, '../shared/data/tate', name));

test('on Tate, changing one value and stabilizing is a one-line diff', async () => {
  const Stable = gunzipSync(read('Stable.gz'));
  const { relation } = await opened(scratch({ Schema: read('Schema'), Stable }));
  const [{ id, values }] = await relation.search('', { offset: 30_000, limit: 1 });
  await relation.change(id, { Title: 'Retitled' });
  expect(await relation.stabilize()).toBe(1);
  const [before, after] = [Stable.toString(), textOf(relation.folder)].map((text) => text.split('\n'));
  expect(after.length).toBe(before.length);
  const differing = before.flatMap((line, at) => (line === after[at] ? [] : [line, after[at]]));
  expect(differing).toEqual([`Title: ${values.Title}`, 'Title: Retitled']);
  expect((await relation.keys('Title="Retitled"')).toArray()).toEqual([id]);
});
