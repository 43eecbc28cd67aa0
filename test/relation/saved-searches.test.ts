import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

async function open(files = {}) {
  const relation = await Relation.open(scratch({ Schema: 'Title', ...files }));
  return { relation, text: () => readFileSync(join(relation.folder, 'Searches'), 'utf8') };
}

test('searches are kept as text, and come back as they were given', async () => {
  const { relation, text } = await open();
  const odd = { name: 'Odd', query: 'a\n\nName: b\n# c', sort: [], columns: [] };
  await relation.saveSearch({ name: 'Sea', query: 'sea or boat', sort: ['-Year'], columns: ['Title', 'Year'] });
  expect(text()).toBe('Name: Sea\nQuery: sea or boat\nSort: -Year\nColumn: Title\nColumn: Year\n');
  await relation.saveSearch(odd);
  await relation.deleteSearch('sea');
  expect(await relation.savedSearches()).toEqual([odd]);
});

test('saving keeps the comments, stray lines and line ends of a file that was typed by hand', async () => {
  const typed = '# ours\r\n\r\nName: A\r\n# why\r\nQuery: a\r\nNote: keep\r\n\r\nName: B\r\nQuery: b';
  const { relation, text } = await open({ Searches: typed });
  await relation.saveSearch({ name: 'A', query: 'new' });
  await relation.saveSearch({ name: 'C', query: '' });
  expect(text()).toBe(`${typed.replace('Query: a', 'Query: new')}\r\n\r\nName: C\r\n`);
});

test('a search without a name, and deleting one that is not there, are refused', async () => {
  const { relation } = await open();
  await expect(relation.saveSearch({ name: ' ', query: 'a' })).rejects.toThrow('Name is required');
  await expect(relation.deleteSearch('Sea')).rejects.toThrow('There is no saved search "Sea"');
});
