import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportRecords, importRecords } from '../../src/index.js';
import { FILES, shelf, stable, valuesOf } from '../relation/links/shelf.js';
import { opened } from '../store/support.js';

function importing(root, name, csv, options = {}) {
  writeFileSync(join(root, 'in.csv'), csv);
  return importRecords(join(root, name), [join(root, 'in.csv')], options);
}
const open = async (root, name) => (await opened(join(root, name))).relation;
const LINKED = { type: { Maker: 'link:people' } } as const;

test.each(['works', 'fresh'])(
  'an import into %s takes a key or a unique title, and lists what leads nowhere',
  async (name) => {
    const { root } = await shelf({ ...FILES, 'works/Stable': '' });
    const options = name === 'fresh' ? LINKED : {};
    const csv = 'Title,Maker\nQuay,anna vale\nMill,roe-b\nPier,Ben Row\n';
    await expect(importing(root, name, csv, options)).rejects.toThrow(
      /in.csv:4: Maker links to "Ben Row".*"roe-b" \(Ben Roe\)\?\n1 link leads nowhere/,
    );
    expect(existsSync(join(root, 'fresh'))).toBe(false);
    const { notes } = await importing(root, name, csv, { ...options, keepBrokenLinks: true });
    expect(notes.join('\n')).toMatch(/1 title was replaced.*\n1 link leads nowhere.*\n.*in.csv:4/);
    expect((await valuesOf(await open(root, name), 'Maker')).flat()).toEqual(['vale-a', 'roe-b', 'Ben Row']);
  },
);

test('a title that several records have is an error that lists their keys', async () => {
  const { root } = await shelf({ ...FILES, 'people/Stable': stable('Code: a|Name: Al', 'Code: b|Name: Al') });
  await expect(importing(root, 'works', 'Maker\nAl\n', { keepBrokenLinks: true })).rejects.toThrow(
    'in.csv:2: Maker is "Al", which is the title of several records: "a", "b"',
  );
});

test('a tree may name its parents by key or title, further down too, but not in a circle', async () => {
  const { root } = await shelf();
  const options = { key: 'Id', type: { Broader: 'parent' } } as const;
  await expect(importing(root, 'terms', 'Id,Name,Broader\n1,dog,2\n2,animal,dog\n', options)).rejects.toThrow(
    'in.csv:2: Broader makes this record a part of itself',
  );
  const { schema } = await importing(root, 'terms', 'Id,Name,Broader\n1,dog,animal\n2,animal,\n3,pug,1\n', options);
  expect(schema).toContain('Broader type link "." by "Id" role "parent"');
  expect(await valuesOf(await open(root, 'terms'), 'Broader')).toEqual(['2', undefined, '1']);
  await expect(importing(root, 'terms', 'Id,Broader\n2,pug\n', { key: 'Id' })).rejects.toThrow(
    'in.csv:2: Broader makes',
  );
});

const ODD_KEYS = {
  ...FILES,
  'people/Stable': stable('Code: 007|Name: Anna Vale', 'Code: 1987.10|Name: 007', 'Code: =a; b|Name: Cy'),
  'works/Stable': stable('Title: Quay|Maker: 007|Maker: =a; b', 'Title: Mill|Maker: 1987.10|Loan:|  To: 007'),
};

test.each(['csv', 'tsv', 'xlsx', 'json', 'jsonl', 'rec'])('keys come back from %s as they were', async (format) => {
  const { root, works } = await shelf(ODD_KEYS);
  const file = join(root, `out.${format}`);
  await writeFile(file, exportRecords(works, format));
  await importRecords(join(root, 'copy'), [file], { schema: works.schema.text });
  const valuesIn = async (relation) => (await relation.search()).map(({ values }) => values);
  expect(await valuesIn(await open(root, 'copy'))).toEqual(await valuesIn(works));
});

test('a sheet for editing keeps an old broken link, and takes a title in an edited cell', async () => {
  const { root, works } = await shelf();
  const file = join(root, 'sheet.csv');
  await writeFile(file, exportRecords(works, 'csv', { forEditing: true }));
  writeFileSync(file, readFileSync(file, 'utf8').replace('Roe-B', 'Cy Idle').replace('Stray', 'Found'));
  expect(await importRecords(works.folder, [file])).toMatchObject({ changed: 2 });
  expect(await valuesOf(works, 'Maker')).toEqual([['vale-a', 'roe-b'], ['idle'], ['nobody']]);
});
