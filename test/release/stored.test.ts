import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import glob from 'fast-glob';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Catalog, catalogQueryFromString, makeReport, reportTemplates } from '../../src/index.js';
import { run, writeFiles } from '../support/scratch.js';
import { openCopy, STORED, storedCopy } from './support.js';

// The expected values follow docs/format.md and docs/schema.md as released. If one fails, users' files are misread.

test('what version 0.1 stored is unchanged', () => {
  const hash = createHash('sha256');
  for (const name of glob.sync('**', { cwd: STORED, dot: true }).sort()) {
    hash.update(`${name}\0`).update(readFileSync(join(STORED, name)));
  }
  const why =
    'Users have files like these, and will not convert them. Restore the folder; store a new format in a new one';
  expect(hash.digest('hex'), why).toBe('825ff1d433ddd11c96b5560126573435d45e542c4d5649dabed143734afcae54');
});

const recordsOf = async (relation) =>
  Object.fromEntries((await relation.search()).map(({ id, record }) => [id, record]));

const MUSEUM = {
  0: {
    Title: 'Any case, and an alias',
    Count: 10,
    Price: 0.5,
    Contributor: [{ Name: 'Cæsar' }],
    Image: 'pictures\\Blue.JPG',
  },
  1: {
    Title: 'Harbour at Dusk',
    Number: '1987.12/3 a',
    Place: 'Store one:Shelf two/Box three',
    Count: 9007199254740993n,
    Price: 12.5,
    Größe_2: 1000,
    Made: '5/7/1839',
    Seen: '2020-03-04',
    Type: 'drawing',
    Subject: ['sea', 'boat, sailing'],
    Notes: 'First line\nsecond line\n\n indented\n# no comment\n%0 V 99\nTitle: no attribute',
    Private: 'hidden',
    Contributor: [
      { Name: 'Ann Vale', Role: 'artist', Address: [{ City: 'Łódź', Phone: ['1', '2'] }, { City: '京都の古い町' }] },
      { Name: 'Søren Straße', Role: 'printer' },
    ],
    Loan: { Borrower: { Name: 'Town hall' }, Due: '2031-01-02' },
    Image: 'pictures/red-blue.png',
    Part: ['left 0,0,32,32', '"right half" masks/right.png'],
    Back: [{ Scan: 'pictures/green-white.svg', Mark: 'stamp 32,0,32,32' }],
  },
  2: { Title: 'After the change' },
  5: { Title: 'No blank line above', Count: -3, Image: 'uploads/yellow.png' },
  6: { Title: ['Mistakes', 'Said twice'], Count: '18O5', Price: '2,5', Type: 'painting', Image: 'pictures/lost.png' },
  7: { Title: 'Words after the number' },
  8: { Title: 'The waiting side of a clash' },
  9: { Title: 'Made by hand' },
  10: { Title: 'Added and merged already' },
  11: { Title: 'Café “Windows” €5' },
  12: { Title: 'Ωμέγα little end' },
  13: { Title: 'Ωμέγα big end' },
  14: { Title: 'Carriage returns', Notes: 'one\ntwo' },
  20: { Title: 'Typed without a number' },
  21: { Title: 'Pasted under a taken number' },
  22: { Title: 'A faulty first line' },
  23: { Title: 'Added under a taken number' },
  24: { Title: 'Second in its file' },
};

describe('a relation with every part of the format', () => {
  test('gives every record, before and after it is stabilized, and keeps what is no value', async () => {
    const museum = await openCopy('museum');
    expect(await recordsOf(museum)).toEqual(MUSEUM);
    await expect(museum.stabilize()).rejects.toMatchObject({ code: 'conflict', problems: [{ id: 8 }, { id: 8 }] });
    await museum.stabilize({ prefer: 'changes' });
    expect(await recordsOf(museum)).toEqual(MUSEUM);

    const [before, after] = [join(STORED, 'museum'), museum.folder].map((folder) =>
      readFileSync(join(folder, 'Stable'), 'utf8'),
    );
    expect(after.startsWith(before.slice(0, before.indexOf('%0 V 2')))).toBe(true);
    for (const kept of [
      'Title: Deleted in Stable',
      'A paragraph that is no record.',
      'a stray line\r\nColour: unknown',
      '# %0 X',
    ]) {
      expect(after).toContain(`\r\n${kept}\r\n`);
    }
    expect(readdirSync(join(museum.folder, 'Changes'))).toEqual(['2 (conflicted copy)']);
  });

  test('answers queries by its words, values and pictures', async () => {
    const museum = await openCopy('museum');
    const expected = {
      'heading:harbour': [1],
      'who:caesar': [0],
      'lodz strasse 古い': [1],
      'Number:"1987.12/3 a"': [1],
      'Number:1987': [],
      'Place:"shelf two"': [1],
      'Place:shelf': [],
      'hidden or hall or deleted or before or never or comment.inside': [],
      'Count=9007199254740993': [1],
      'Count:..10': [0, 5],
      'Count:18o5': [6],
      'Price:0..100': [0, 1],
      'Made:1839-07-05': [1],
      'Made:1839-05-07': [],
      'Contributor(Name:ann Role:artist)': [1],
      'Contributor(Name:ann Role:printer)': [],
      'cafe or ωμεγα': [11, 12, 13],
      'Image:color(yellow, top=1)': [5],
      'Image:color(blue, top=1)': [0],
      'Scan:color(green 50%, white 50%, within=0.3)': [1],
      'Image:like(#1/"right half", histogram, top=1) not #1': [0],
      'Part:color(red, within=0.1)': [1],
      'Mark:color(white, within=0.1)': [1],
      'Mark:color(green, within=0.3)': [],
    };
    const found = {};
    for (const query of Object.keys(expected)) found[query] = (await museum.keys(query)).toArray();
    expect(found).toEqual(expected);
  });

  test('has its mistakes where they were, and no others', async () => {
    const places = (await (await openCopy('museum')).check()).map(
      ({ file, line }) => `${file.split(/museum./).at(-1)}:${line}`,
    );
    const inStable = [74, 78, 79, 80, 81, 82, 84, 85, 86, 88, 91, 94].map((line) => `Stable:${line}`);
    expect(places).toEqual([...inStable, join('Changes', '8:2'), join('Changes', '2 (conflicted copy):1')]);
  });

  test('checks and completes a new record by its Schema', async () => {
    const museum = await openCopy('museum');
    const { id, record } = await museum.get(await museum.add({ caption: 'New' }));
    const Seen = expect.stringMatching(/^\d{4}-\d\d-\d\d$/);
    expect([id, record]).toEqual([25, { Title: 'New', Seen, Type: 'print', Subject: ['new', 'unsorted'] }]);
    const refused = {
      Title: { Title: null },
      Number: { Number: '1987.12/3 A' },
      Type: { Type: 'oil' },
      'Loan.Borrower': { Loan: { Due: '2031' } },
    };
    for (const [attribute, values] of Object.entries(refused)) {
      await expect(museum.add({ Title: 'New', ...values })).rejects.toMatchObject({ problems: [{ attribute }] });
    }
    expect(['Title', 'who'].map((name) => museum.schema.find(name)[0].label)).toEqual([
      'The "title" \\ caption',
      'People',
    ]);
    const kept = (await museum.features()).flatMap(({ name, kept }) => (kept ? name : []));
    expect(kept.sort().join(' ')).toBe('average edges fingerprint histogram layout middle neural shape texture');
  });

  test('has its saved searches and its templates', async () => {
    const museum = await openCopy('museum');
    expect(await museum.savedSearches()).toEqual([
      { name: 'At sea', query: 'sea or\nCount<0', sort: ['-Count', 'Title'], columns: ['Title', 'Contributor.Name'] },
      { name: 'Everything', query: '', sort: [], columns: [] },
    ]);
    expect(await reportTemplates(museum)).toContainEqual(
      expect.objectContaining({ name: 'formats', description: 'Each value in its format' }),
    );
    const report = async (template, query) => {
      for await (const { text } of makeReport(museum, template, { query, variables: { mark: '<' } })) return text;
    };
    expect(await report('formats', '#1')).toBe(
      'Harbour at Dusk | 9,007,199,254,740,993 | £12.50 | 05 July 1839 | 5/7/1839 | 4.3.20 | sea; boat, sailing | Ann Vale, Søren Straße\n',
    );
    expect(await report('page', '#2')).toContain('<h1>The museum</h1><p>2: After the change &lt;</p>');
    expect(await report('totals', '#0 or #1')).toBe('"Any case, and an alias; Harbour at Dusk",£13.00\n');
    expect(await report('note', '#1')).toMatch(/^Subject: Harbour at Dusk\r\n.*\r\nNumber 1987.12\/3 a is on show/ms);
  });

  test('takes up an edit that was kept', async () => {
    const cwd = storedCopy();
    const env = { VISUAL: `"${process.execPath}" -e ""`, XDG_STATE_HOME: cwd };
    expect(run('qedit', ['e', 'museum', '--resume', 'kept-edit.txt'], { cwd, env }).status).toBe(0);
    expect((await (await openCopy('museum', cwd)).get(2)).record).toEqual({ Title: 'Taken up again' });
  });
});

/** The first and the last of what each spelling covers. */
const DATES = [
  [['1839'], '1839-01-01', '1839-12-31'],
  [['0079', '79 AD'], '0079-01-01', '0079-12-31'],
  [['-0450', '-450', '450 BC'], '-0450', '-0450'],
  [['1839-05', '5/1839', 'May 1839'], '1839-05-01', '1839-05-31'],
  [['Sept. 1839'], '1839-09-01', '1839-09-30'],
  [['1839-05-07', '1839/5/7', '18390507', '5/7/1839', '5-7-1839', '5.7.1839'], '1839-05-07 00:00', '1839-05-07 23:59'],
  [['7 May 1839', 'May 7th, 1839', '7-May-1839'], '1839-05-07 00:00', '1839-05-07 23:59'],
  [['1839-05-07 14:30', '1839-05-07 2:30 pm', '1839-05-07T14:30+01:00'], '1839-05-07 14:30:00', '1839-05-07 14:30:59'],
  [['1839-05-07T14:30:05'], '1839-05-07 14:30:05', '1839-05-07 14:30:05'],
  [['2020:12:31 22:30:00'], '2020-12-31 22:30:00', '2020-12-31 22:30:00'],
  [['1890s'], '1890', '1899'],
  [['1800s'], '1800', '1809'],
  [['19th century'], '1800', '1899'],
  [['1885/1895', '1885-1895', '1885–95'], '1885', '1895'],
  [['1905-06'], '1905-06-01', '1905-06-30'],
  [['1905–06', '1905/06'], '1905-01-01', '1906-12-31'],
  [['May 1839 to June 1840'], '1839-05-01', '1840-06-30'],
  [['500-400 BC'], '-0500', '-0400'],
  [['c. 1890', 'ca. 1890', 'circa 1890', '1890?', '[1890]'], '1890-01-01', '1890-12-31'],
];

test('every spelling of a date covers the time that it did', async () => {
  const dates = await openCopy('dates');
  const found = async (query) => (await dates.search(query)).map(({ values }) => values.Made);
  for (const [spellings, first, last] of DATES) {
    const exactly = `Made<="${first}" Made>="${last}" not Made<"${first}" not Made>"${last}"`;
    expect(await found(exactly)).toEqual(expect.arrayContaining(spellings));
  }
  expect(await found('not Made<=9999')).toEqual([
    'n.d.',
    'undated',
    'unknown',
    'date not known',
    '0000:00:00 00:00:00',
  ]);
  expect(await dates.check()).toEqual([]);
});

describe('a change of Schema that was cut off', () => {
  const named = (name) => ({ 1: { [name]: 'Ann' }, 2: { [name]: 'Bea' }, 3: { [name]: 'Cy' } });

  async function expectFinished(relation, name) {
    expect(await recordsOf(relation)).toMatchObject(named(name));
    await relation.stabilize();
    const files = glob.sync('**', {
      cwd: relation.folder,
      dot: true,
      ignore: ['.qdb/**', '.qdb-history/**', '**/.gitignore'],
    });
    expect(files.sort()).toEqual(['Additions/NextNumber', 'Schema', 'Stable']);
    const [schema, stable] = ['Schema', 'Stable'].map((file) => readFileSync(join(relation.folder, file), 'utf8'));
    expect([schema, stable]).toEqual([
      `${name}\n`,
      `%0 V 1\n${name}: Ann\n\n%0 V 2\n${name}: Bea\n\n%0 V 3\n${name}: Cy\n`,
    ]);
  }

  test('after it took effect is read whole, and finished by the next write', async () => {
    await expectFinished(await openCopy('interrupted'), 'Artist');
  });

  test('before it took effect is ignored, and cleared away', async () => {
    await expectFinished(await openCopy('abandoned'), 'Painter');
  });

  test('is finished too where the journal knows a file by its size and time, which git cannot store', async () => {
    const folder = storedCopy();
    const [schema, journal] = ['Schema', '.qdb-write/journal'].map((name) => join(folder, 'interrupted', name));
    writeFiles(folder, { 'interrupted/Schema': 'Painter\n'.padEnd(2 ** 20 + 1) });
    utimesSync(schema, 1e9, 1e9);
    const steps = JSON.parse(readFileSync(journal, 'utf8'));
    steps[1].expected = `${statSync(schema).size}:1000000000000000000`;
    writeFiles(folder, { 'interrupted/.qdb-write/journal': JSON.stringify(steps) });
    await expectFinished(await openCopy('interrupted', folder), 'Artist');
  });
});

test('a QBIC database has its catalog, sub-parts and sampler, and runs a stored query', async () => {
  const folder = storedCopy();
  const database = join(folder, 'QbicData');
  expect([await Catalog.list(database), await Catalog.list(database, { sampler: true })]).toEqual([
    ['test'],
    ['colours'],
  ]);
  const catalog = await Catalog.open(database, 'test');
  onTestFinished(() => catalog.close());
  expect(await catalog.features()).toEqual(
    ['Color', 'ColorHistogram', 'Draw', 'Texture', 'Text'].map((kind) => `Qb${kind}FeatureClass`),
  );
  expect(await catalog.keys()).toEqual(['rose.png', 'iris.png', 'From memory']);
  expect(await catalog.get('rose.png/leaf')).toMatchObject({
    parent: 'rose.png',
    keywords: 'red rose garden',
    file: join(folder, 'flowers/rose.png'),
    mask: join(folder, 'flowers/leaf.png'),
  });
  const keysOf = async (query) => (await catalog.query(query)).map(({ key }) => key);
  const features = ['QbColorHistogramFeatureClass'];
  expect(await keysOf({ sampler: 'colours', key: 'sky', limit: 1 })).toEqual(['iris.png']);
  expect(await keysOf({ features, picker: 'D1,1:R0,0,1,1,255,255,0', limit: 1 })).toEqual(['From memory']);
  expect(await keysOf({ features, picker: 'D1,1:R0,0,1,1,0,0,255', parts: true })).toEqual(['iris.png', 'rose.png']);
  expect(await keysOf({ features: ['QbTextFeatureClass'], key: 'rose.png' })).toEqual([
    'rose.png',
    'iris.png',
    'From memory',
  ]);
  expect(await keysOf(catalogQueryFromString(readFileSync(join(folder, 'qbic-query.txt'), 'utf8')))).toEqual([
    'iris.png',
    'rose.png',
  ]);
});
