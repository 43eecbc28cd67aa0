import { execSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { root, scratch } from '../support/scratch.js';
import { withOpen } from '../support/with-open.js';
import { exported, imported, recordsIn } from './support.js';

const SCHEMA = `No unique verbosename "Inventory no." Title alias name Year type integer Price type real Sold type date Shown
Subject* Contributor ( Name Role Phone* )*`;
const STABLE = `%0 V 3
# bought at auction
No: 007
Title: =Dusk
Year: 18O5
Price: 12.50
Sold: 2020-03-25
Shown: True
Subject: sea; calm
Subject: boat
Contributor:
  Name: Ann
  Phone: 1
  Phone: 2
Contributor:
  Name: Bob
  Role: engraver

%0 V 8
No: B-12
Title: Quay
Title: typed twice
Colour: stray
`;
const files = { 'out/Schema': SCHEMA, 'out/Stable': STABLE };
const into = (content, options = {}) => imported(content, { files, ...options });

/** Exports, edits and imports again; gives the report and the Stable that results. */
async function edited(edit, { format = 'csv', key = 'No', ...exportOptions } = {}) {
  const folder = scratch(files);
  const [path, file] = [join(folder, 'out'), join(folder, `edited.${format}`)];
  const content = await exported(path, format, exportOptions);
  writeFileSync(file, edit ? edit(String(content)) : content);
  const report = await importRecords(path, file, { key });
  await withOpen(path, (relation) => relation.stabilize());
  return { ...report, stable: readFileSync(join(path, 'Stable'), 'utf8') };
}

describe('export, edit, import with --key', () => {
  test.each(['csv', 'tsv', 'xlsx', 'json', 'rec'])(
    'an untouched %s changes nothing, old mistakes and all',
    async (format) => {
      expect(await edited(undefined, { format })).toMatchObject({ added: 0, changed: 0, unchanged: 2, stable: STABLE });
    },
  );

  test.each([
    ['a value', 'Quay; typed twice', 'Pier', 'Title: Quay\nTitle: typed twice\n', 'Title: Pier\n'],
    ['an emptied cell', '12.50', '', 'Price: 12.50\n', ''],
    ['one of the repeats', 'boat', 'ship', 'boat', 'ship'],
    ['a value in a group', 'engraver', 'printer', 'engraver', 'printer'],
    ['a repeat in a group', '1 | 2', '1 | 5', 'Phone: 2', 'Phone: 5'],
    ['a new instance', 'Ann; Bob', 'Ann; Bob; Cy', 'engraver\n', 'engraver\nContributor:\n  Name: Cy\n'],
  ])('%s changes just its lines', async (_, from, to, before, after) => {
    expect(await edited((csv) => csv.replace(from, to))).toMatchObject({
      changed: 1,
      stable: STABLE.replace(before, after),
    });
  });

  test.each(['3/25/20', '25.03.2020', '2020/03/25', '25-Mar-20'])(
    'what a spreadsheet respells by itself, with dates as %s, is no edit',
    async (date) => {
      const resave = (csv) =>
        csv.replace('007', '7').replace('12.50', '12.5').replace('2020-03-25', date).replace('True', 'TRUE');
      const { stable, notes } = await edited(resave);
      expect(stable).toBe(STABLE);
      expect(notes.join()).toContain('A spreadsheet seems to have respelt "7"');
    },
  );

  const year = new Date().getFullYear();
  const noted = async (stored, saved) => {
    const files = { 'out/Schema': 'No Note', 'out/Stable': `No: a\nNote: ${stored}\n` };
    return (await imported(`No,Note\na,"${saved}"\n`, { files, key: 'No' })).values[0].Note;
  };

  test.each([
    ['9007199254740993', '9.00719925474099E+015'],
    ['1e-7', '1.00E-07'],
    ['12E345', '1.79769313486232E+308'],
    ['(1841)', '-1841'],
    ['12%', '12.00%'],
    ['$1200', '$1,200.00'],
    ['14:05', '02:05:00 PM'],
    ['1/2', `01/02/${year % 100}`],
    ['3-4', '4-Mar'],
  ])('%s coming back as %s is no edit', async (stored, saved) => {
    expect(await noted(stored, saved)).toBe(stored);
  });

  test.each([
    ['12%', '13%'],
    ['$12', '€12'],
    ['$12', '12'],
    ['2:05', '02:05 PM'],
    ['1/2', '1/2/1999'],
    ['04/03/2020', '2020-03-04'],
  ])('%s changed to %s is an edit', async (stored, saved) => {
    expect(await noted(stored, saved)).toBe(saved);
  });

  test('_id is a key too', async () => {
    const { stable } = await edited((csv) => csv.replace('B-12', 'B-13'), { ids: true, key: '_id' });
    expect(stable).toBe(STABLE.replace('B-12', 'B-13'));
  });

  test('columns that are not there stay, and a new key adds a record', async () => {
    const { values, added } = await into('No,Contributor.Name\n007,Anne; Bob\nC-1,Cy\n', { key: 'no' });
    expect(added).toBe(1);
    expect(values[0]).toMatchObject({
      Title: '=Dusk',
      Contributor: [{ Name: 'Anne', Phone: ['1', '2'] }, { Role: 'engraver' }],
    });
  });

  test('in JSON null removes, and a missing key does not', async () => {
    const { values } = await into('{"No":"007","Price":null,"Contributor":[]}\n{"No":"B-12","Sold":"1901"}', {
      file: 'in.jsonl',
      key: 'No',
    });
    expect(Object.keys(values[0])).toEqual(['No', 'Title', 'Year', 'Sold', 'Shown', 'Subject']);
  });
});

describe('adding to a relation', () => {
  test('headings match names, aliases and verbose names in any case', async () => {
    const { values } = await into(
      'INVENTORY NO,Name,year,price,Sold,subject,contributor role\nC-1,Pier,1901.0,"2,5",25/12/2019,a; b,artist\n',
    );
    expect(values[2]).toEqual({
      ...{ No: 'C-1', Title: 'Pier', Year: '1901', Price: '2.5', Sold: '2019-12-25' },
      ...{ Subject: ['a', 'b'], Contributor: [{ Role: 'artist' }] },
    });
  });

  test('--rename and --drop deal with other columns', async () => {
    const { values } = await into('Heading,Junk\nPier,x\n', { rename: { Heading: 'Title' }, drop: ['junk'] });
    expect(values[2]).toEqual({ Title: 'Pier' });
  });

  test.each([
    ['Titel\nPier\n', {}, /"Titel". Did you mean "Title"\?.*--rename.*--drop/],
    ['No,Year\nC-1,1901\nC-2,soon\n', {}, 'in.csv:3: Year must be a whole number'],
    ['No,Year\nC-1,1901\n007,1902\n', {}, /in.csv:3: .*--key No/],
    ['No,Year\n007,1901\n007,1902\n', { key: 'No' }, /in.csv:3: No "007" is also at .*in.csv:2/],
    ['No,Contributor.Name\n007,Bob\n', { key: 'No' }, 'Contributor.Role would stay behind'],
    ['No,Sold\nC-1,3/4/20\n', {}, '--years-from'],
    ['No,Subject\nC-1,x\n', { key: 'Subject' }, '--key needs an attribute with one value'],
    ['Title\nPier\n', { key: 'No' }, 'there is no such column'],
  ])('%j is refused, and nothing is written', async (content, options, message) => {
    const folder = scratch({ ...files, 'in.csv': content });
    await expect(importRecords(join(folder, 'out'), join(folder, 'in.csv'), options)).rejects.toThrow(message);
    expect((await recordsIn(join(folder, 'out'))).map(({ text }) => text).join('\n')).toBe(STABLE);
  });

  test.each([
    [{}, ['3/4/2020', '7-May-1961']],
    [{ yearsFrom: 1900 }, ['3/4/1920', '7-May-1961']],
  ])("with %j, the century comes from the flag or else the relation's YearsFrom", async (options, stored) => {
    const folder = scratch({ 'out/Schema': 'YearsFrom = 1950\nSold type date', 'in.csv': 'Sold\n3/4/20\n7-May-61\n' });
    await importRecords(join(folder, 'out'), join(folder, 'in.csv'), options);
    expect((await recordsIn(join(folder, 'out'))).map(({ values }) => values.Sold)).toEqual(stored);
  });

  test('a dry run counts, and writes nothing', async () => {
    expect(await into('No,Title\n007,Pier\nC-1,Sea\n', { key: 'No', dryRun: true })).toMatchObject({
      ...{ added: 1, changed: 1, ids: [3, 8] },
      values: [{ Title: '=Dusk' }, {}],
    });
  });
});

describe('importing a table again without --key', () => {
  const again = async (first, second = first, options = {}) => {
    const { folder, path } = await imported(first, { files: { 'again.csv': second } });
    const { notes } = await importRecords(path, join(folder, 'again.csv'), options);
    return { path, notes: notes.join('\n') };
  };
  const rows = (count) => `Title,Year\n${Array.from({ length: count }, (_, at) => `Quay ${at},1839\n`).join('')}`;

  test('says so, names --key, and gives a command that takes it back', async () => {
    const { path, notes } = await again(rows(2), rows(3));
    expect(notes).toMatch(/^2 records are there twice now: .*again.csv:2 is the same as record 1\. .*--key NAME/);
    execSync(`${join(root, 'bin')}/${/back: (.*)/.exec(notes)[1]}`, { stdio: 'pipe' });
    expect((await recordsIn(path)).map(({ id }) => id)).toEqual([1, 2]);
  });

  test('a long table is checked by a sample, and a dry run warns too', async () => {
    const { notes } = await again(rows(400), undefined, { dryRun: true });
    expect(notes).toMatch(/^Of 40 that were checked, 40 records are there twice after this.*--key NAME\.$/);
  });

  test('rows that differ, if only in case, draw no warning', async () => {
    expect((await again(rows(2), 'Title,Year\nquay 0,1839\nQuay 1,1840\n')).notes).toBe('');
  });

  test('whatever the values are', async () => {
    const text = fc.string({ unit: fc.constantFrom(...'a é"“”„\\*:(#/\n-.5'), maxLength: 6 });
    const date = fc.constantFrom('1839', 'c. 1890', 'n.d.', '1885/1895', '5/7/1839', '2020-03-25 14:30');
    const schema = 'Or Note separators "" Secret exclude Made type date Price type real Part ( Name* )*';
    const Price = fc.constantFrom('-0.50', '1e3', '12');
    const record = fc.record({
      Or: text,
      Note: text,
      Secret: text,
      Made: date,
      Price,
      Part: fc.record({ Name: text }),
    });
    const property = fc.asyncProperty(fc.array(record, { minLength: 2, maxLength: 40 }), async (records) => {
      const { folder, path } = await imported(JSON.stringify(records), { file: 'in.json', schema });
      const { notes } = await importRecords(path, join(folder, 'in.json'));
      expect(notes.join()).toContain(`${records.length} records are there twice`);
    });
    await fc.assert(property, runs(5));
  });
});
