import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { captioner } from '../../src/cli/results/hit-sheet.js';
import { makeReport, Relation } from '../../src/index.js';
import { Catalog } from '../../src/web/client/shell/catalog.js';
import { serve, sharedFolder } from '../web/server.js';

/** A Schema, its records with `|` between their values, and the first record's title, maker and date. */
const CASES = {
  'a title after other text': [
    'Code Title Artist Year',
    ['a1|Quay|Ann|1890', 'a2|Dusk|Bo|1901'],
    'Quay',
    'Ann',
    '1890',
  ],
  'people, whose Title is Dr': ['Title FirstName Surname', ['Dr|Ada|Byron', 'Mr|Bo|Li'], 'Ada Byron'],
  'a verbose name': ['A B verbosename "Title" C alias made', ['x|Quay|1890', 'y|Dusk|1901'], 'Quay', '', '1890'],
  'no telling name': ['Room Thing', ['hall|Vase', 'hall|Jug', 'hall|Cup'], 'Vase'],
  'web addresses first': ['Link Thing', ['http://example.org/1|Vase', 'http://example.org/2|Jug'], 'Vase'],
  'a rare Title and a usual Name': ['Title Name', ['Sir|Vase', '|Jug', '|Cup'], 'Vase'],
  'a maker by two names': ['Title Room ArtistMaker', ['Quay|hall|Ann', 'Dusk|attic|Bo'], 'Quay', 'Ann'],
  'stated roles': [
    'Title Artist Year A role "title" B role "maker" C role "date"',
    ['x|y|1|Quay|Ann|1890'],
    'Quay',
    'Ann',
    '1890',
  ],
  'a rare title': ['Thing Title', ['Vase|Blue Vase', 'Jug|', 'Cup|'], 'Blue Vase'],
};

const nameOf = (label) => label.replace(/\W+/g, '-');
const files = Object.entries(CASES).flatMap(([label, [schema, rows]]) => {
  const names = schema.replace(/ (verbosename|alias|role) \S+/g, '').split(' ');
  const lines = (row) => row.split('|').map((text, at) => (text ? `${names[at]}: ${text}\n` : ''));
  return [
    [`${nameOf(label)}/Schema`, schema],
    [`${nameOf(label)}/Stable`, rows.map((row, at) => `%0 V ${at + 1}\n${lines(row).join('')}`).join('\n')],
    [`${nameOf(label)}/Templates/roles.txt.liquid`, '{{ _title }}|{{ _maker }}|{{ _date }}'],
  ];
});
const folder = sharedFolder(Object.fromEntries(files));
const server = await serve(folder, Object.keys(CASES).map(nameOf));
afterAll(() => server.stop());

async function shownBy(label, id) {
  const relation = await Relation.open(join(folder, nameOf(label)));
  try {
    const catalog = new Catalog((await server.get(`/api/relations/${nameOf(label)}`)).json, false);
    const record = await relation.get(id);
    let report = '';
    for await (const { text } of makeReport(relation, 'roles', { query: `#${id}` })) report += text;
    const caption = catalog.caption.map(({ name }) => record.values[name]);
    return { web: catalog.titleOf(record), caption, report, sheet: (await captioner(relation))(record) };
  } finally {
    relation.close();
  }
}

test.each(Object.keys(CASES))('the web app, a report and a contact sheet agree on %s', async (label) => {
  const [, , title, maker = '', date = ''] = CASES[label];
  expect(await shownBy(label, 1)).toEqual({
    web: title,
    caption: expect.arrayContaining([maker, date].filter(Boolean)),
    report: `${title}|${maker}|${date}`,
    sheet: [title],
  });
});

test('where most records have no title, the web app and a sheet show what tells them apart', async () => {
  expect(await shownBy('a rare title', 2)).toMatchObject({ web: 'Jug', sheet: ['Jug'] });
});
