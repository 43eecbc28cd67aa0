import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { exportRecords, KeyList, makeReport } from '../../src/index.js';
import { relationOf } from '../support/relations.js';

test('a key list bounds a search, an export and a report alike', async () => {
  const files = { 'Templates/titles.txt.liquid': '{{ records | map: "Title" }}' };
  const { relation, find } = await relationOf('Title', ['Title: sea one', 'Title: sea two', 'Title: sky'], files);
  const among = KeyList.of([3, 2, 99]);
  expect(await find('sea', { among })).toEqual([2]);
  expect(await find('not sea', { among: KeyList.of([]) })).toEqual([]);
  expect((await relation.page('', { among, limit: 1 })).total).toBe(2);
  expect(await text(exportRecords(relation, 'jsonl', { query: 'sea', among }))).toBe('{"_id":2,"Title":"sea two"}\n');
  expect((await makeReport(relation, 'titles', { among }).next()).value.text).toBe('sea two, sky');
});
