import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildLinkedTate } from '../../bench/support/tate-linked.js';
import { queryMaker, seededRandom, tablesOf } from '../query/join-model.js';
import { opened } from '../store/support.js';
import { scratch } from '../support/scratch.js';

test('the manual makes three linked relations of Tate, and random queries across them equal a plain join', async () => {
  const folder = scratch();
  buildLinkedTate(folder);
  const relations = {};
  for (const name of ['artists', 'subjects', 'works']) relations[name] = (await opened(join(folder, name))).relation;
  const tables = await tablesOf(relations);
  expect(Object.values(tables).map(({ records }) => records.length)).toEqual([3532, 16_632, 69_202]);
  const next = queryMaker(tables, seededRandom(1897));
  let answered = 0;
  for (let round = 0; round < 80; round++) {
    const { relation, text, ids } = next();
    expect((await relations[relation].keys(text, { suggest: false })).toArray().join(), text).toBe(ids.join());
    if (ids.length > 0 && ids.length < tables[relation].records.length) answered++;
  }
  expect(answered).toBeGreaterThan(40);
}, 600_000);
