import { existsSync, readdirSync, readFileSync, readlinkSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { expect, test } from 'vitest';
import { loadHashing } from '../../src/base/hashing.js';
import { Reader } from '../../src/query/reader.js';
import { MemoryCache, MemoryStorage } from '../../src/reading/memory-storage.js';
import { DamagedFile } from '../../src/reading/table-file.js';
import { INTERNAL } from '../../src/relation/internal-calls.js';
import { opened } from '../store/support.js';
import { run, scratch, writeFiles } from '../support/scratch.js';

const records = (...all) => all.map((one, at) => `%0 V ${at + 1}\n${one.replaceAll(' | ', '\n')}\n`).join('\n');

const FILES = {
  'people/Schema': 'Language = "english"\nCode unique\nName role "title"\nGender\nBorn type integer\nNote',
  'people/Stable': records(
    'Code: vale-a | Name: Anna Vale | Gender: Female | Born: 1790 | Note: painted boat',
    'Code: zorn | Name: Abel Zorn | Gender: Male | Born: 1760 | Note: painted boats',
    'Code: hart | Name: Cora Hart | Gender: Female | Born: 1850',
    'Code: idle | Name: Dan Idle',
  ),
  'subjects/Schema': 'Id type integer unique\nName\nBroader type link "." by "Id" role "parent"',
  'subjects/Stable': records(
    'Id: 1 | Name: animals',
    'Id: 2 | Name: mammals | Broader: 1',
    'Id: 3 | Name: horse | Broader: 2',
    'Id: 4 | Name: birds | Broader: 1',
    'Id: 5 | Name: weather',
  ),
  'works/Schema': `No unique\nTitle\nYear type integer\nMaker type link "people" by "Code" *
Subject type link "subjects" by "Id" *\nLoan ( Borrower type link "people" by "Code" Days type integer )*`,
  'works/Stable': records(
    'No: A1 | Title: Mare | Year: 1799 | Maker: VALE-A | Subject: 03 | Subject: 4',
    'No: A2 | Title: Storm | Year: 1880 | Maker: hart | Maker: zorn | Subject: 5',
    'No: A3 | Title: Stable | Year: 1790 | Maker: zorn | Subject: 3 | Loan: |   Borrower: hart |   Days: 9',
    'No: A4 | Title: Untitled',
  ),
};

async function collection(changes = {}) {
  const folder = scratch({ ...FILES, ...changes });
  const open = async (name) => {
    const { relation, warnings } = await opened(join(folder, name));
    return Object.assign(relation, { warnings, ids: async (...asked) => (await relation.keys(...asked)).toArray() });
  };
  return { folder, works: await open('works'), people: await open('people'), subjects: await open('subjects') };
}

test('each way of asking across a link', async () => {
  const all = await collection();
  const expected = {
    works: {
      'Maker=vale-a': [1],
      'Maker="Anna Vale"': [],
      'Subject=3': [1, 3],
      'Maker:anna': [1],
      cora: [2, 3],
      animals: [],
      'Maker(Gender=Female Born<1800)': [1],
      'Maker:(Gender=Female Born<1800)': [1, 2],
      'Maker.Gender=Female Maker.Born<1800': [1, 2],
      'Maker(not Gender=Female)': [2, 3],
      'not Maker.Gender=Female': [3, 4],
      'Maker(#3)': [2],
      'Maker(Name: cora)': [2],
      'Maker:1780..1800': [1],
      'Maker>1800': [2],
      'has(Maker.Note)': [1, 2, 3],
      'Loan(Borrower.Born>1800 Days<10)': [3],
      'Subject(under:"animals")': [1, 3],
      'Subject.under:weather': [2],
      'Subject.Broader.Name=mammals': [1, 3],
      'Maker(linked:works(Year>1800))': [2, 3],
    },
    subjects: { 'under:2': [2, 3], 'under:(birds or #5)': [4, 5], 'under:(Name:mam*)': [2, 3], 'linked:.(horse)': [2] },
    people: {
      'linked:works(Year<1795)': [2, 3],
      'linked:works.Maker(Year<1795)': [2],
      'not linked:works': [4],
      'linked:"works"(Subject(under:birds))': [1],
    },
  };
  for (const [name, queries] of Object.entries(expected)) {
    for (const [query, ids] of Object.entries(queries)) expect.soft(await all[name].ids(query), query).toEqual(ids);
  }
});

test('attributes named under or linked keep their meaning, and so does prose', async () => {
  const Stable = records('under: sea | linked: works', 'Title: under sea, linked works');
  const { relation } = await opened(scratch({ Schema: 'Title\nunder\nlinked', Stable }));
  expect((await relation.keys('under:sea linked:works')).toArray()).toEqual([1]);
  const prose = await opened(scratch({ Schema: 'Title', Stable: records('Title: under sea, linked works') }));
  expect(await prose.relation.count('under: sea linked: works under("sea")')).toBe(1);
});

test.each([
  ['works', 'Born<1800', 'Write Maker.Born'],
  ['works', 'Maker.Bron<1800', 'Did you mean "Born"?'],
  ['works', 'Maker(Year<1800)', 'people: Unknown attribute "Year"'],
  ['works', 'under:x', 'has role "parent"'],
  ['works', 'Loan(linked:works)', 'whole records'],
  ['people', 'linked:wroks(x)', 'Did you mean "works"?'],
  ['people', 'linked:subjects(x)', 'No link of "subjects" leads to'],
])('in %s, %s is refused', async (name, query, message) => {
  await expect((await collection())[name].count(query)).rejects.toThrow(message);
});

test('order and facets go through links, and a link sorts by its title', async () => {
  const { works } = await collection();
  expect(await works.ids('', { sort: ['Maker'] })).toEqual([3, 1, 2, 4]);
  expect(await works.ids('', { sort: ['-Maker.Born'] })).toEqual([2, 1, 3, 4]);
  expect(await works.ids('', { sort: ['Subject.Broader'] })).toEqual([1, 3, 2, 4]);
  expect(await works.ids('boats')).toEqual([2, 3, 1]);
  expect(await works.ids('anna or painted', { sort: ['relevance'] })).toEqual([1, 2, 3]);
  expect(await works.ids('cora or zorn', { sort: ['relevance'] })).toEqual([2, 3]);
  expect(await works.facet('', 'Maker.Gender')).toEqual([
    { value: 'Female', count: 2 },
    { value: 'Male', count: 2 },
  ]);
  expect(await works.facet('', 'Subject', { limit: 1 })).toEqual([{ value: '03', count: 2, title: 'horse' }]);
});

test('highlights, plans, warnings and suggestions reach behind a link', async () => {
  const { works, folder } = await collection({ 'people/Additions/9': '%0 V 9\nCode: x\nBorn: long ago\n' });
  expect((await works.page('cora Year>1800', { highlight: true })).highlights[0]).toContainEqual({
    attribute: 'Maker',
    position: 0,
    start: 0,
    end: 4,
  });
  const { count, steps } = await works.explain('Maker(Gender=Female)');
  expect({ count, there: steps[0].count, inner: steps[0].steps[0].label }).toEqual({
    count: 2,
    there: 2,
    inner: 'Gender=Female',
  });
  expect((await works.page('Maker.Born<1800')).warnings).toEqual([
    expect.stringContaining(`qdb check ${join(folder, 'people')}`),
  ]);
  expect((await works.page('Maker(corra)')).suggestions).toMatchObject([{ query: 'Maker(cora)' }]);
  expect((await works.page('corra')).suggestions).toMatchObject([{ word: 'cora' }]);
  expect((await works.page('anna storm')).suggestions).toEqual([]);
  expect((await works.page('Subject(under:animls)')).warnings).toEqual([
    expect.stringContaining('Did you mean "animals"?'),
  ]);
});

test('an edit by hand shows in the next query of either relation', async () => {
  const { works, people, folder } = await collection();
  expect([await works.ids('Maker.Born<1770'), await people.ids('linked:works(Year>1800)')]).toEqual([
    [2, 3],
    [2, 3],
  ]);
  writeFiles(folder, {
    'people/Stable': FILES['people/Stable'].replace('1790', '1690'),
    'works/Stable': FILES['works/Stable'].replace('Maker: hart', 'Maker: idle'),
  });
  expect([await works.ids('Maker.Born<1770'), await people.ids('linked:works(Year>1800)')]).toEqual([
    [1, 2, 3],
    [2, 4],
  ]);
});

test('a query survives broken links, cycles and a missing relation, and says what it lacks', async () => {
  const { works, subjects, folder } = await collection({
    'subjects/Changes/1': '%0 V 1\nId: 1\nName: animals\nBroader: 3\n',
    'works/Changes/4': '%0 V 4\nNo: A4\nMaker: nobody\n',
  });
  expect(await subjects.ids('under:horse')).toEqual([1, 2, 3, 4]);
  expect(await works.page('Maker(not Gender=Male)')).toMatchObject({
    total: 2,
    warnings: [expect.stringContaining('1 link of Maker, "nobody"')],
  });
  expect(await works.page('Maker=nobody')).toMatchObject({ total: 1, warnings: [] });
  renameSync(join(folder, 'people'), join(folder, 'gone'));
  const lack = expect.stringContaining('Maker cannot be followed: there is no relation "people"');
  expect(await works.page('Maker.Born<1800 or storm')).toMatchObject({
    total: 1,
    warnings: expect.arrayContaining([lack]),
  });
  expect(await works.page('', { sort: ['Maker.Born'], facets: ['Maker.Born'] })).toMatchObject({
    total: 4,
    warnings: [lack],
  });
  renameSync(join(folder, 'gone'), join(folder, 'people'));
  expect(await works.ids('Maker.Born<1770')).toEqual([2, 3]);
  writeFiles(folder, { 'people/Schema': 'Code Name Gender Born Note' });
  expect((await works.page('Maker(anna)')).warnings).toContainEqual(expect.stringContaining('not marked "unique"'));
});

test('no record is changed by a query whose link cannot be followed', () => {
  const cwd = scratch({ 'works/Schema': FILES['works/Schema'], 'works/Stable': FILES['works/Stable'] });
  const { status, stderr } = run('qdb', ['set', 'works', 'not Maker.Born<1800', 'Title=Late'], { cwd });
  expect({ failed: status !== 0, stderr }).toEqual({
    failed: true,
    stderr: expect.stringContaining('cannot be followed'),
  });
  expect(run('qdb', ['search', 'works', 'Title=Late', '--count'], { cwd }).stdout).toBe('0\n');
});

test('the maps of a large link are kept, rebuilt when damaged, and no file stays open', async () => {
  const many = (line) => records(...Array.from({ length: 1200 }, (_, at) => line(at)));
  const { works, folder } = await collection({
    'people/Stable': many((at) => `Code: p${at} | Born: ${at}`),
    'works/Stable': many((at) => `No: w${at} | Maker: p${at % 600}`),
  });
  expect(await works.count('Maker.Born<10')).toBe(20);
  const kept = ['works/.qdb/links', 'people/.qdb/words'].map((part) =>
    join(folder, part, readdirSync(join(folder, part))[0]),
  );
  for (const file of kept) {
    const bytes = readFileSync(file);
    writeFileSync(file, bytes.fill(7, 0, bytes.length >> 1));
    expect(await (await opened(join(folder, 'works'))).relation.count('Maker.Born<10')).toBe(20);
  }
  const descriptors = existsSync('/proc/self/fd')
    ? readdirSync('/proc/self/fd').map((fd) => `/proc/self/fd/${fd}`)
    : [];
  expect(descriptors.filter((fd) => existsSync(fd) && readlinkSync(fd).startsWith(folder))).toEqual([]);
});

test('a reader reaches only what its resolver gives', async () => {
  await loadHashing();
  const storage = new MemoryStorage();
  for (const [name, text] of Object.entries(FILES)) storage.write(name, new TextEncoder().encode(text));
  const reader = (name) => new Reader(name, new MemoryCache(`${name}/.qdb`, storage), { warn() {}, progress() {} });
  const [works, served] = [reader('works'), { people: reader('people') }];
  works.related = { open: (_, path) => served[path], neighbours: () => Object.keys(served) };
  const ask = (query) => works.ask(query, {}, ({ total, unreached }) => [total, unreached.length]);
  expect([await ask('Maker:anna'), await ask('Subject:horse')]).toEqual([
    [1, 0],
    [0, 1],
  ]);
});

test('the faces look up targets, linkers, a family and a tree of counts', async () => {
  const all = await collection();
  const [works, people, subjects] = await Promise.all(
    [all.works, all.people, all.subjects].map((one) => one[INTERNAL].links()),
  );
  expect(await works.titles('Maker', ['ZORN', 'no'])).toEqual([{ id: 2, key: 'zorn', title: 'Abel Zorn' }, undefined]);
  expect((await works.records('Subject', ['04']))[0].record.values.Name).toBe('birds');
  expect((await people.linkers()).linkers.map(({ relation, attribute }) => `${relation}.${attribute.path}`)).toEqual([
    'works.Maker',
    'works.Loan.Borrower',
  ]);
  expect(await people.linksTo([2], 1)).toMatchObject([{ count: 2, records: [{ id: 2, key: 'A2', title: 'Storm' }] }]);
  expect(await subjects.family(2)).toMatchObject({ ancestors: [{ title: 'animals' }], children: [{ title: 'horse' }] });
  const brief = (nodes) => nodes.map(({ title, count, children }) => [title, count, ...brief(children)]);
  expect(brief(await works.facetTree('', 'Subject'))).toEqual([
    ['animals', 2, ['mammals', 2, ['horse', 2]], ['birds', 1]],
    ['weather', 1],
  ]);
  // The tree is kept between calls, but not for other records, nor past a change of the thesaurus.
  expect(brief(await works.facetTree('#0', 'Subject'))).toEqual([]);
  await works.facetTree('', 'Subject');
  await all.subjects.change((await all.subjects.keys('weather')).toArray()[0], { Name: 'sky' });
  expect(brief(await works.facetTree('', 'Subject'))[1]).toEqual(['sky', 1]);
});

test('a damaged file of one relation does not cost the linked ones theirs', async () => {
  const { folder, works } = await collection();
  const query = 'Maker(Name:zorn) Subject(horse)';
  expect(await works.ids(query)).toEqual([3]);
  const keys = (name) => join(folder, name, '.qdb/Stable.keys');
  const builtAt = async (name) => (await (await opened(join(folder, name))).relation.info()).keywords.builtAt;
  const before = [await builtAt('people'), await builtAt('subjects')];
  const { relation } = await opened(join(folder, 'works'));
  await relation.count(query);
  const calls = { left: 1 };
  await relation[INTERNAL].readChanges(() => {
    if (calls.left-- > 0) throw new DamagedFile('Stable.keys', keys('works'));
  });
  expect([await builtAt('people'), await builtAt('subjects')]).toEqual(before);
  expect((await relation.keys(query)).toArray()).toEqual([3]);
});

test('nor does a damaged picture table cost them their analysis', async () => {
  const { folder } = await collection({
    'people/Schema': `${FILES['people/Schema']}\nFace type image`,
    'people/Stable': FILES['people/Stable'].replace('Abel Zorn', 'Abel Zorn\nFace: zorn.ppm'),
    'people/zorn.ppm': 'P3 1 1 255 255 0 0\n',
  });
  const { relation } = await opened(join(folder, 'works'));
  expect((await relation.keys('Maker(color(red, top=1))')).toArray()).toEqual([2, 3]);
  const tables = () => glob.sync('pictures/*/*', { cwd: join(folder, 'people/.qdb') }).sort();
  const before = tables();
  expect(before).not.toEqual([]);
  const left = [...before];
  await relation[INTERNAL].readChanges(() => {
    const name = left.pop();
    if (name) throw new DamagedFile(name, join(folder, 'works/.qdb', name));
  });
  expect(tables()).toEqual(before);
});
