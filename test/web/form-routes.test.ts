import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { halves, serve, sharedFolder } from './server.js';

const SCHEMA = `Title required  Year type integer  Language defaultvalue "English"  Subject *  Code unique *
Author ( Name  Born type integer )*  Image type image *  Part type region *  Deed type file  Maker type link "people" by "Code"`;
const record = (id, lines) => `%0 V ${id}\nTitle: Record ${id}\n${lines}\n`;
const AUTHORS =
  'Subject: sea\nAuthor:\n  # from the label\n  Name: Ann\n  Born: 1800\nAuthor:\n  Name: Bo\n  Born: 1810\n';
const [red, green] = [await halves('red', 'blue'), await halves('green', 'gold')];
const folder = sharedFolder({
  'art/Schema': SCHEMA,
  'art/Stable': [
    record(1, AUTHORS),
    record(2, `${AUTHORS}Maker: p1\n`),
    record(3, '# a gift\nCode: taken\n'),
    record(4, 'Image: a.png\nImage: b.png\n'),
    record(5, 'Image: ../elsewhere.png\n# keep me\n'),
  ].join(''),
  'art/a.png': red,
  'art/b.png': green,
  'people/Schema': 'Name  Code unique',
  'people/Stable':
    '%0 V 1\nName: Ann Vale\nCode: p1\n\n%0 V 2\nName: Bo Lind\nCode: p2\n\n%0 V 3\nName: Cy Roe\nCode: p3\n',
  'typed/Schema': 'Title  Room  Shelf',
  'typed/Stable': 'Title: Jug\nRoom: 1\n\nTitle: Bowl\nRoom: 1\n',
  'photos/Schema': 'Image type image  Title  Keywords  People*',
  'strict/Schema': 'Image type image  Shelf required',
});
const temporary = join(folder, 'temporary');
mkdirSync(temporary);
const RELATIONS = ['art', 'people', 'typed', 'photos', 'strict'];
let server = await serve(folder, RELATIONS, { TMPDIR: temporary, TEMP: temporary });
afterAll(() => server.stop());

const ask = (method, path, body) => server.ask(method, `/api/relations/${path}`, { body });
const open = async (id, name = 'art') => (await ask('GET', `${name}/forms/${id}`)).json;
let attempts = 0;
const formOf = (opened, values, more = {}, name = 'art') => ({
  key: `attempt-${++attempts}`,
  schema: readFileSync(join(folder, name, 'Schema'), 'utf8'),
  opened: opened && { id: opened.id, text: opened.text, freshFrom: opened.freshFrom },
  values,
  ...more,
});
const save = (opened, values, more, name = 'art') => ask('POST', `${name}/forms`, formOf(opened, values, more, name));
const upload = async (content, name, route = 'uploads') =>
  `upload:${(await ask('POST', `art/${route}`, content)).json.key}:${name}`;
const authors = (first, second) => [
  { _was: 1, Name: 'Ann', Born: first },
  { _was: 2, Name: 'Bo', Born: second },
];

test('changes to different instances, and two new subjects, are all kept', async () => {
  const opened = await open(1);
  await save(opened, { Author: authors(1801, 1810), Subject: ['sea', 'boat'] });
  const { json } = await save(opened, { Author: authors(1800, 1811), Subject: ['sea', 'gull'] });
  expect(json.merged).toBe(true);
  expect(json.record.text).toBe(
    opened.text.replace('1800', '1801').replace('1810', '1811').replace('sea\n', 'sea\nSubject: gull\nSubject: boat\n'),
  );
});

test('only a true conflict asks, with its place and the titles of its links', async () => {
  const opened = await open(2);
  await save(opened, { Author: authors(1801, 1812), Maker: 'p2' });
  const values = { Author: authors(1800, 1811), Maker: 'p3', Year: 1900 };
  const { status, json } = await save(opened, values);
  const { conflicts, links } = json.error.obstacle;
  const born = (text) => [{ attribute: 'Author.Born', text }];
  expect([status, ...conflicts]).toMatchObject([
    409,
    { within: [{ text: 'Bo' }], before: born('1810'), mine: born('1811'), theirs: born('1812') },
    { attribute: 'Maker' },
  ]);
  expect(links.map(({ title }) => title).sort()).toEqual(['Ann Vale', 'Bo Lind', 'Cy Roe']);
  const choices = { [conflicts[0].key]: 'theirs', [conflicts[1].key]: 'mine' };
  expect((await save(opened, values, { choices })).json.record.values).toMatchObject({
    Author: [{ Born: '1801' }, { Born: '1812' }],
    Maker: 'p3',
    Year: '1900',
  });
  const [change] = (await ask('GET', 'art/records/2/history?limit=1')).json.operations[0].changes;
  expect(change.links.map(({ title }) => title)).toEqual(['Cy Roe', 'Bo Lind']);
});

test('an instance is known by what the form says it was, not by its place or its values', async () => {
  const start = async () => (await save(undefined, { Title: 'Who', Author: { Name: 'Anne' } })).json.record;
  const [mended, replaced] = [await start(), await start()];
  for (const opened of [mended, replaced]) await save(opened, { Author: { _was: 1, Name: 'Anne', Born: 1800 } });
  const both = await save(mended, { Author: [{ Name: 'Bo' }, { _was: 1, Name: 'Ann' }] });
  expect(both.json.record.values.Author).toEqual([{ Name: 'Bo' }, { Name: 'Ann', Born: '1800' }]);
  const { conflicts } = (await save(replaced, { Author: { Name: 'Bo' } })).json.error.obstacle;
  expect(conflicts).toMatchObject([{ attribute: 'Author', mine: [], theirs: [{ text: 'Anne' }, { text: '1800' }] }]);
});

test('all faults come at once, and a refused form leaves no upload', async () => {
  const Image = await upload(green, 'new.png');
  const Part = ['far 150,0,100,100', `lost 0,0,1,1 on other.png`];
  const { json } = await save(undefined, { Year: 'x', Code: ['a', 'A', 'taken'], Image, Part, Maker: 'p9' });
  expect(json.error.problems.map(({ attribute, value }) => [attribute, value])).toEqual([
    ['Title', undefined],
    ['Year', 'x'],
    ['Code', 'A'],
    ['Code', 'taken'],
    ...Part.map((text) => ['Part', text]),
    ['Maker', 'p9'],
  ]);
  expect(existsSync(join(folder, 'art/uploads'))).toBe(false);
});

test('a form is stored as it was typed, with its pictures, regions and document', async () => {
  const Image = [await upload(red, 'x.png'), await upload(green, 'X.png')];
  const Deed = await upload(Buffer.from('Title'), 'Schema', 'documents');
  const { json } = await save(undefined, { Title: 'New', Image, Part: `mark 100,0,100,100 on ${Image[1]}`, Deed });
  expect(json.record.values).toEqual({
    Title: 'New',
    Image: ['uploads/x.png', 'uploads/X-2.png'],
    Part: ['mark 100,0,100,100 on uploads/X-2.png'],
    Deed: 'uploads/Schema.bin',
  });
  expect(json.record.pictures.map(({ regions }) => regions.length)).toEqual([0, 1]);
  expect(json.record.files).toMatchObject([{ size: 5 }]);
  const near = async (colour) =>
    (await server.get('/api/relations/art/search', { q: `Part:color(${colour})` })).json.hits[0].distance;
  expect(await near('gold')).toBeLessThan((await near('blue')) / 4);
  expect(
    (await save(undefined, { Title: 'No', Image: `upload:${'0'.repeat(24)}:a.png` })).json.error.obstacle.kind,
  ).toBe('uploads');
  expect((await save(undefined, { Title: 'No', Deed: '../people/Stable' })).status).toBe(422);
});

test("a merge leaves no region on another's picture", async () => {
  const opened = await open(4);
  await save(opened, { Part: 'boat 0,0,10,10' });
  const swapped = (await save(opened, { Image: ['b.png', 'a.png'] })).json.record;
  expect(swapped.values.Part).toEqual(['boat 0,0,10,10 on a.png']);
  await save(swapped, { Image: 'a.png' });
  const { json } = await save(swapped, { Part: [...swapped.values.Part, 'sky 0,0,5,5'] });
  expect(json.error.message).toContain('Part "sky" lay on b.png, which someone else has removed');
});

test('a deleted record is kept as a new one with its comments and without defaults', async () => {
  const opened = await open(5);
  await ask('DELETE', `art/records/5?version=${opened.version}`);
  expect((await save(opened, { Year: 1900 })).json.error.obstacle).toMatchObject({ kind: 'gone' });
  const { id, record } = (await save(opened, { Year: 1900 }, { asNew: true })).json;
  expect(record.text).toBe(`%0 V ${id}\nTitle: Record 5\nYear: 1900\nImage: ../elsewhere.png\n# keep me\n`);
  const forged = { ...opened, text: opened.text.replace('elsewhere', 'other') };
  expect((await save(forged, {}, { asNew: true })).status).toBe(422);
  const smuggled = { ...opened, text: `${opened.text}\n%0 V 77\nTitle: Other\n` };
  expect((await save(smuggled, {}, { asNew: true })).status).toBe(400);
  expect((await save(undefined, { Title: 'Old' }, { schema: 'Title' })).json.error.obstacle.kind).toBe('schema');
});

test('a record without a number is found again when another is typed above it', async () => {
  const [jug, bowl] = [await open(1, 'typed'), await open(2, 'typed')];
  writeFileSync(join(folder, 'typed/Stable'), 'Title: Cup\nRoom: 1\n\nTitle: Jug\nRoom: 1\n\nTitle: Bowl\nRoom: 2\n');
  expect((await save(jug, { Shelf: 'A' }, {}, 'typed')).json).toMatchObject({
    id: 2,
    record: { values: { Title: 'Jug', Shelf: 'A' } },
  });
  expect((await save(bowl, { Shelf: 'B' }, {}, 'typed')).json.error.obstacle.kind).toBe('gone');
});

test('a folder of photographs becomes records in one operation, once', async () => {
  const keyOf = async (content, route) => (await upload(content, '', route)).split(':')[1];
  const files = [
    { key: await keyOf(red), path: 'day 1/a.png' },
    { key: await keyOf(Buffer.from('A red wall'), 'documents'), path: 'day 1/a.png.txt' },
    { key: await keyOf(green), path: '../b.png' },
  ];
  const add = (name) => ask('POST', `${name}/photographs`, { folder: 'trip', files });
  const { json } = await add('photos');
  expect([json, (await add('photos')).json]).toMatchObject([{ added: 2 }, { added: 0, unchanged: 2 }]);
  const { hits } = (await ask('GET', 'photos/search')).json;
  expect(hits.map(({ values }) => values.Image).sort()).toEqual([
    'uploads/trip/day 1/a.png',
    'uploads/trip/pictures/b.png',
  ]);
  expect(hits.map(({ values }) => values.Keywords)).toContain('A red wall');
  expect((await ask('GET', `photos/history/${json.operation}?offset=1`)).json).toMatchObject({
    command: 'web',
    changes: [{ id: 2 }],
  });
  expect((await ask('POST', `photos/history/${json.operation}/undo`)).json.deleted).toBe(2);
  expect((await add('strict')).json.error.message).toContain('Shelf is required');
  expect(existsSync(join(folder, 'strict/uploads'))).toBe(false);
});

test('the notes on photographs name no flag of the shell', async () => {
  const sidecar = JSON.stringify({ title: 'c.png', photoTakenTime: { timestamp: '1' }, people: [{ name: 'Ann' }] });
  const files = [
    { key: (await upload(red)).split(':')[1], path: 'c.png' },
    { key: (await upload(Buffer.from(sidecar), '', 'documents')).split(':')[1], path: 'c.png.json' },
  ];
  const { notes } = (await ask('POST', 'photos/photographs', { folder: 'party', files })).json;
  expect(notes).toEqual([
    'The tags brought in what may be private: People (1 picture).',
    "The Schema has no attribute for the pictures' Date, which was left out.",
  ]);
});

test('an attempt is saved once, also across a killed server, whose scratch files then go', async () => {
  const form = formOf(undefined, { Title: 'Once', Image: await upload(red, 'once.png') });
  const first = await ask('POST', 'art/forms', form);
  await server.stop('SIGKILL');
  const scratch = () => readdirSync(temporary).filter((name) => name.startsWith('qdb-serve-'));
  const [left] = scratch();
  const relation = await Relation.open(join(folder, 'art'));
  await relation.change(first.json.id, { Year: 1999 });
  server = await serve(folder, RELATIONS, { TMPDIR: temporary, TEMP: temporary });
  expect([left, scratch().length, scratch().includes(left)]).toEqual([expect.any(String), 1, false]);
  expect((await ask('POST', 'art/forms', form)).json).toMatchObject({
    id: first.json.id,
    paths: first.json.paths,
    operation: Number(first.headers['qdb-operation']),
  });
  expect(await relation.count('Title=Once')).toBe(1);
  relation.close();
});

test('a receipt without its write saves again', async () => {
  const before = readdirSync(join(folder, 'people')).filter((name) => name !== '.qdb');
  const form = formOf(undefined, { Name: 'Di' }, {}, 'people');
  await ask('POST', 'people/forms', form);
  for (const name of readdirSync(join(folder, 'people'))) {
    if (name !== '.qdb' && (!before.includes(name) || name === '.qdb-history'))
      rmSync(join(folder, 'people', name), { recursive: true });
  }
  expect((await ask('GET', 'people/search?q=Di')).json.total).toBe(0);
  await ask('POST', 'people/forms', form);
  expect((await ask('GET', 'people/search?q=Di')).json.total).toBe(1);
});
