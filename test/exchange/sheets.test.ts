import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { scratch } from '../support/scratch.js';
import { withSheet } from './sheet-support.js';
import { exported, recordsIn } from './support.js';

const SCHEMA = 'No Title Year type integer Price type real Sold type date Subject* Maker ( Name Role Phone* )*';
const STABLE = `%0 V 1
# bought at auction
No: 007
Title: =Dusk in Łódź
Year: 1840
Price: 1.50
Sold: 2020-03-25
Subject: sea; calm
Subject: boat
Maker:
  # or her sister
  Name: Ann
  Phone: 1
  Phone: 2
Maker:
  Name: Bob
  Role: engraver
Colour: stray

%0 V 2
No: B-12
Title: Quay
Title: typed twice
Year: 1850

%0 V 3
No: C-3
Title: Bridge
Year: 1860
`;
const sheetOf = (options = {}) => withSheet(SCHEMA, STABLE, { forEditing: true, ...options });
const NOTHING = { added: 0, changed: 0 };

describe('only what was edited', () => {
  test.each(['csv', 'tsv', 'xlsx'])('an untouched %s undoes nothing, with --key or without', async (format) => {
    const sheet = await sheetOf();
    const file = join(sheet.folder, `old.${format}`);
    writeFileSync(file, await exported(sheet.path, format, { forEditing: true }));
    await sheet.write((batch) => Promise.all([batch.change(1, { Year: 1, Subject: null }), batch.delete(2)]));
    const before = await sheet.text();
    for (const key of [undefined, '_id', 'No']) {
      const report = await importRecords(sheet.path, file, { key });
      expect(report).toMatchObject({ ...NOTHING, unchanged: 2 });
      expect(report.notes.join()).toContain('Left out 1 row whose record has been deleted');
    }
    expect(await sheet.text()).toBe(before);
  });

  test('edits join later work, in rows and columns of any order, and other lines stay', async () => {
    const sheet = await sheetOf();
    await sheet.write((batch) => batch.change(1, { Year: 1841 }));
    Object.assign(sheet.rows[0], { Price: '', 'Maker.Name': 'Anne; Bob' });
    sheet.rows[1].Year = '1851';
    const [first, second] = sheet.rows.map((row) => Object.fromEntries(Object.entries(row).reverse()));
    sheet.rows.splice(0, 3, second, first);
    expect(await sheet.import({ dryRun: true })).toMatchObject({ changed: 2 });
    expect(await sheet.text()).toBe(STABLE.replace('1840', '1841'));
    await sheet.import();
    expect(await sheet.text()).toBe(
      STABLE.replace('1840', '1841').replace('Price: 1.50\n', '').replace('Ann', 'Anne').replace('1850', '1851'),
    );
  });

  test("a spreadsheet's respellings are no edits, even of values that have changed since", async () => {
    const sheet = await sheetOf();
    await sheet.write((batch) => batch.change(1, { No: '008', Price: '2', Sold: null }));
    Object.assign(sheet.rows[0], { No: '7', Price: '1,5', Sold: '3/25/20', Title: '=Dusk in ?ód?' });
    expect(await sheet.import({ prefer: 'sheet' })).toMatchObject(NOTHING);
  });

  test.each([
    ['1.250', '1250', false],
    ['0.250', '250', false],
    ['1,234', '1234', false],
    ['1 1/2', '1.5', false],
    ['5 €', '5,00 €', false],
    ['1:2', '01:02:00 AM', false],
    ['12 AM', '00:00', false],
    ['May 1923', '05/01/23', false],
    ['1.2.3', '02/01/03', false],
    ['2020-03-04', '04/03/2020', false],
    ['2020-03-25 14:30', '2020-03-25 14:30:00', false],
    ['1.25', '125', true],
    ['7', '007', true],
    ['$12', '12', true],
    ['03/04/2020', '04/03/2020', true],
    ['2020-03-25', '3/26/20', true],
    ['1-2-3', '1-3-2', true],
  ])('%s coming back as %s is an edit: %s', async (stored, saved, isEdit) => {
    const sheet = await withSheet('Note', `%0 V 1\nNote: ${stored}\n`);
    sheet.rows[0].Note = saved;
    await sheet.import();
    expect((await sheet.values())[1].Note).toBe(isEdit ? saved : stored);
  });

  test('a column that was added gives its values, and its empty cells remove none', async () => {
    const sheet = await sheetOf({ attributes: ['Title'] });
    for (const row of sheet.rows) row.Year = row._id === '2' ? '1900' : '';
    await sheet.import();
    expect(await sheet.text()).toBe(STABLE.replace('1850', '1900'));
  });

  test.each([
    ['--rename', 'Title', { rename: { Title: 'Name' } }],
    ['a new heading', 'Name', {}],
  ])('a renamed attribute is followed by %s', async (_, heading, flags) => {
    const sheet = await withSheet('Title Year', '%0 V 1\nTitle: a\nYear: 1\n%0 V 2\nTitle: b\nYear: 2\n');
    sheet.type('Schema', 'Name Year');
    sheet.type('Stable', '%0 V 1\nName: a\nYear: 1\n%0 V 2\nName: later\nYear: 2\n');
    sheet.rows[0].Title = 'edited';
    sheet.rows.splice(0, 2, ...sheet.rows.map(({ Title, ...row }) => ({ ...row, [heading]: Title })));
    await sheet.import(flags);
    expect(await sheet.values()).toMatchObject({ 1: { Name: 'edited' }, 2: { Name: 'later' } });
  });

  test('a sheet makes a new relation, and only tables can be one', async () => {
    const sheet = await sheetOf({ attributes: ['No'] });
    expect((await sheet.import({}, join(sheet.folder, 'new'))).schema.trim()).toBe('No');
    await expect(exported(sheet.path, 'json', { forEditing: true })).rejects.toThrow('csv, tsv or xlsx');
  });
});

describe('where both sides changed', () => {
  test.each([
    ['sheet', '1'],
    ['relation', '2'],
  ])('a value is listed, and --prefer %s settles it', async (prefer, Year) => {
    const sheet = await sheetOf();
    await sheet.write((batch) => Promise.all([batch.change(3, { Year: 2 }), batch.delete(2)]));
    const before = await sheet.text();
    sheet.rows[1].Year = '5';
    Object.assign(sheet.rows[2], { Year: '1', Price: '9' });
    await expect(sheet.import()).rejects.toMatchObject({
      code: 'conflict',
      message: expect.stringContaining('sheet.csv:4: Record 3, Year: the sheet has "1", the relation "2".'),
      problems: [{ id: 2 }, { id: 3, attribute: 'Year' }],
    });
    expect(await sheet.text()).toBe(before);
    await sheet.import({ prefer });
    expect(await sheet.values()).toEqual({ 1: expect.anything(), 3: { No: 'C-3', Title: 'Bridge', Year, Price: '9' } });
  });

  const [ANN, BOB] = [
    { Name: 'Ann', Phone: ['1', '2'] },
    { Name: 'Bob', Role: 'engraver' },
  ];
  test.each([
    [{ Subject: ['boat'] }, { Subject: 'sea\\; calm; ship; sky' }, { Subject: ['ship', 'sky'] }],
    [{ Maker: [BOB] }, { 'Maker.Role': '; printer' }, { Maker: [{ ...BOB, Role: 'printer' }] }],
    [
      { Maker: [{ Name: 'Cy' }, { ...ANN, Phone: ['0', '2'] }, BOB] },
      { 'Maker.Phone': '1 | 3' },
      { Maker: [{ Name: 'Cy' }, { ...ANN, Phone: ['0', '3'] }, BOB] },
    ],
    [
      { Maker: [ANN, { ...BOB, Role: 'printer' }] },
      { 'Maker.Name': 'Bob', 'Maker.Role': 'engraver', 'Maker.Phone': '' },
      { Maker: [{ ...BOB, Role: 'printer' }] },
    ],
  ])('different instances merge: %j and %j', async (later, edit, merged) => {
    const sheet = await sheetOf();
    await sheet.write((batch) => batch.change(1, later));
    Object.assign(sheet.rows[0], edit);
    await sheet.import();
    expect((await sheet.values())[1]).toMatchObject(merged);
    expect(await sheet.import()).toMatchObject(NOTHING);
  });

  test("one column of a group finds its instance, but cannot move without the group's others", async () => {
    const sheet = await sheetOf({ attributes: ['Maker.Role'] });
    await sheet.write((batch) => batch.change(1, { Maker: [{ Name: 'Cy', Role: 'engraver' }, ANN, BOB] }));
    sheet.rows[0]['Maker.Role'] = 'engraver';
    await expect(sheet.import()).rejects.toThrow('Maker.Name would stay behind');
    sheet.rows[0]['Maker.Role'] = '; printer';
    await sheet.import();
    expect((await sheet.values())[1].Maker.map(({ Role }) => Role)).toEqual(['engraver', undefined, 'printer']);
  });

  test('an edit of an instance that was replaced is a conflict', async () => {
    const sheet = await sheetOf();
    await sheet.write((batch) => batch.change(1, { Maker: [{ Name: 'Cy' }, BOB] }));
    sheet.rows[0]['Maker.Role'] = 'painter; engraver';
    await expect(sheet.import()).rejects.toThrow('Record 1, Maker:');
  });
});

describe('rows that were added or copied', () => {
  test('a new row is added once, and is not doubled after a further edit', async () => {
    const sheet = await sheetOf();
    sheet.rows.push({ ...sheet.rows[2], _id: '', No: 'C-4' }, { ...sheet.rows[0] });
    expect(await sheet.import()).toMatchObject({ added: 1, changed: 0 });
    sheet.rows[2].Year = '1861';
    expect(await sheet.import()).toMatchObject({ added: 0, changed: 1 });
    sheet.rows[3].Year = '1870';
    await expect(sheet.import()).rejects.toThrow('much like record 4');
    await sheet.write((batch) => batch.delete(4));
    await expect(sheet.import()).rejects.toThrow('much like the deleted record 4');
  });

  const swap = (rows) => {
    const [, a, b] = rows;
    rows.splice(1, 2, { ...b, _id: a._id, _version: a._version }, { ...a, _id: b._id, _version: b._version });
  };
  test.each([
    ['a copy with its number', (rows) => rows.push({ ...rows[2], No: 'C-4' }), 'Record 3 is also at'],
    ['a copy with the next number', (rows) => rows.push({ ...rows[2], _id: '4' }), 'came from record 3'],
    ['a number without a version', (rows) => rows.push({ _id: '4', No: 'C-4' }), '_version is empty'],
    ['a changed version', (rows) => Object.assign(rows[0], { _version: rows[0]._version.toUpperCase() }), 'changed'],
    ['a sort of some columns', swap, 'sorted without _id and _version'],
    ['a bad value', (rows) => Object.assign(rows[2], { Year: 'soon' }), 'sheet.csv:4: Year must be a whole number'],
  ])('%s is refused', async (_, edit, message) => {
    const sheet = await sheetOf();
    edit(sheet.rows);
    await expect(sheet.import({ prefer: 'sheet' })).rejects.toThrow(message);
    expect(await sheet.text()).toBe(STABLE);
  });
});

describe('never the wrong record', () => {
  const BRIDGE = 'Title: Bridge\nBy: Vale\nOn: paper\n';
  const TOWER = 'Title: Tower\nBy: Vale\nOn: paper\n';
  const MILL = 'Title: Mill\nBy: Lind\nOn: wood\n';
  const mark = (letter, number) => `# identity 01234567-${letter.repeat(8)} of record ${number}\n`;
  async function edited(before, after) {
    const sheet = await withSheet('Title By On Year', before);
    sheet.type('Stable', after);
    sheet.rows[0].Year = '1900';
    return sheet;
  }
  const dated = async (sheet) => Object.values(await sheet.values()).flatMap(({ Title, Year }) => (Year ? Title : []));

  test.each([
    ['a record typed above', BRIDGE, `${TOWER}\n${BRIDGE}`],
    ['a merge', `%0 V 3\n${BRIDGE}`, `%0 V 3\n${TOWER}%0 V 4\n# was record 3 until a merge\n${BRIDGE}`],
    [
      'its identity',
      `%0 V 3\n${mark('a', 3)}${BRIDGE}`,
      `%0 V 3\n${BRIDGE.replace('Bridge', 'B')}%0 V 4\n${mark('a', 4)}Title: Bridge\n`,
    ],
  ])('a renumbered record is followed: %s', async (_, before, after) => {
    const sheet = await edited(before, after);
    expect((await sheet.import()).notes).toMatch(/Record \d is now record \d/);
    expect(await dated(sheet)).toEqual(['Bridge']);
  });

  test.each([
    ['other values', `%0 V 3\n${BRIDGE}`, `%0 V 3\n${MILL}`],
    ['another identity', `%0 V 3\n${mark('a', 3)}${BRIDGE}`, `%0 V 3\n${mark('b', 3)}${TOWER}`],
  ])('a number with %s is refused, whatever is preferred', async (_, before, after) => {
    await expect((await edited(before, after)).import({ prefer: 'sheet' })).rejects.toThrow('is not the record');
  });

  test.each([
    ['', true],
    ['History = "off"\n', false],
  ])('a record that a command changed wholly is known by its history: %j', async (setting, isKnown) => {
    const sheet = await withSheet(`${setting}Title Year`, '%0 V 1\nTitle: Bridge\n');
    await sheet.write((batch) => batch.change(1, { Title: 'Viaduct' }));
    sheet.rows[0].Year = '1900';
    if (!isKnown) await expect(sheet.import()).rejects.toThrow('Record 1 has lost most of the values');
    await sheet.import(isKnown ? {} : { prefer: 'sheet' });
    expect(await dated(sheet)).toEqual(['Viaduct']);
  });

  test.each([
    ['by hand', () => {}],
    ['after a command deleted it', (sheet) => sheet.write((batch) => batch.delete(3))],
  ])('a like record in the place of one that is gone is in doubt: %s', async (_, remove) => {
    const sheet = await edited(`%0 V 3\n${BRIDGE}`, `%0 V 3\n${BRIDGE}`);
    await remove(sheet);
    await sheet.text();
    sheet.type('Stable', `%0 V 3\n${TOWER}`);
    await expect(sheet.import()).rejects.toThrow('Record 3 has another Title now');
    await sheet.import({ prefer: 'relation' });
    expect(await dated(sheet)).toEqual([]);
  });

  test.each([
    ['Bridge', true],
    ['Mill', false],
  ])('a hand edit of a later value leaves no doubt if the first is its own: %s', async (title, isOwn) => {
    const stable = `%0 V 3\n${BRIDGE.replace('Bridge', title)}%0 V 4\n${MILL}`;
    const sheet = await edited(stable, stable.replace('Vale', 'Dale'));
    if (!isOwn) await expect(sheet.import()).rejects.toThrow('Record 3 has another By now');
    await sheet.import(isOwn ? {} : { prefer: 'sheet' });
    expect(await dated(sheet)).toEqual([title]);
  });

  test('the history vouches for any number of records that a command has retitled', async () => {
    const ids = Array.from({ length: 250 }, (_, id) => id);
    const sheet = await withSheet('Title By On Year', ids.map((id) => `%0 V ${id}\n${BRIDGE}`).join(''));
    await sheet.write((batch) => Promise.all(ids.map((id) => batch.change(id, { Title: 'Viaduct' }))));
    for (const row of sheet.rows) row.Year = '1900';
    expect(await sheet.import()).toMatchObject({ changed: 250 });
  });

  test.each([
    ['sorted', 'a b c d e', true],
    ['shifted', 'a b d c ', true],
    ['swapped in two rows', 'a e b d c', false],
  ])('a column that was %s alone is pointed out', async (_, titles, isRefused) => {
    const records = [...'eabdc'].map((title, id) => `%0 V ${id}\nTitle: ${title}\nYear: ${id}\n`);
    const sheet = await withSheet('Title Year', records.join(''));
    const typed = titles.split(' ');
    for (const [at, row] of sheet.rows.entries()) row.Title = typed[at];
    const message = /sheet.csv:2: Under Title, \d cells hold what other rows were exported with/;
    for (const prefer of isRefused ? [undefined, 'relation'] : [])
      await expect(sheet.import({ prefer })).rejects.toThrow(message);
    expect((await sheet.import(isRefused ? { prefer: 'sheet' } : {})).notes).toMatch(message);
  });

  test('between two like records, the user says which', async () => {
    const sheet = await edited(`%0 V 3\n${BRIDGE}`, `%0 V 3\n${TOWER}%0 V 4\n${BRIDGE}`);
    await expect(sheet.import({ prefer: 'sheet' })).rejects.toThrow('write 4 in _id');
    sheet.rows[0]._id = '4';
    await sheet.import();
    expect(await dated(sheet)).toEqual(['Bridge']);
  });

  test('a copy of the relation takes the sheet, and another relation does not', async () => {
    const sheet = await edited(`%0 V 3\n${BRIDGE}`, `%0 V 3\n${BRIDGE}`);
    const [copy, other] = [
      join(sheet.folder, 'copy'),
      scratch({ Schema: 'Title By On Year', Stable: `%0 V 3\n${MILL}` }),
    ];
    for (const name of ['Schema', 'Stable']) cpSync(join(sheet.path, name), join(copy, name));
    await sheet.import({}, copy);
    expect((await recordsIn(copy))[0].values.Year).toBe('1900');
    await expect(sheet.import({ prefer: 'sheet' }, other)).rejects.toThrow('exported from another relation');
  });
});

test('edits on both sides end as in a plain model', async () => {
  // A record is a row of places. Some are attributes, some instances of a repeat, and some values in a group's instances.
  const PLACES = 8;
  const recordOf = ([A, B, s1, s2, s3, r1, r2, r3], id) => ({
    ...Object.fromEntries(['K', 'L', 'M', 'N', 'O'].map((name) => [name, `${name}${id}`])),
    ...(A && { A }),
    ...(B && { B }),
    S: [s1, 'x', s2, 'y', s3].filter(Boolean),
    G: [r1, r2, r3].map((Role, at) => ({ Name: `n${at}`, ...(Role && { Role }) })),
  });
  const text = fc.constantFrom('a', 'é "q", r', '=1+1', 'two\nlines', 'x;y', '007 ', '@');
  const edits = fc.array(fc.tuple(fc.nat(2), fc.nat(PLACES - 1), fc.option(text, { nil: '' })), { maxLength: 8 });
  const sides = fc.record({ mine: edits, theirs: edits, deleted: fc.nat(8), order: fc.shuffledSubarray([0, 1, 2]) });
  const property = fc.asyncProperty(sides, fc.constantFrom(undefined, 'sheet', 'relation'), async (given, prefer) => {
    const base = [0, 1, 2].map((id) => Array.from({ length: PLACES }, (_, at) => `v${id}${at}`));
    const [mine, theirs] = [given.mine, given.theirs].map((list) => {
      const rows = structuredClone(base);
      for (const [id, at, value] of list) rows[id][at] = value && `${value}${at}`;
      return rows;
    });
    const schema = 'History = "off"\nK L M N O A B S* G ( Name Role )*';
    const json = base.map((row, id) => JSON.stringify({ _id: id, ...recordOf(row, id) })).join('\n');
    const start = scratch({ 'in.jsonl': json });
    await importRecords(join(start, 'r'), join(start, 'in.jsonl'), { schema });
    const sheet = await withSheet(schema, (await recordsIn(join(start, 'r'))).map((one) => one.text).join('\n'));
    await sheet.write(async (batch) => {
      for (const [id, row] of theirs.entries()) await batch.change(id, { A: null, B: null, ...recordOf(row, id) });
      if (given.deleted < 3) await batch.delete(given.deleted);
    });
    const cell = (values) => values.map((value = '') => value.replaceAll(';', '\\;')).join('; ');
    const rows = given.order.map((id) => {
      const { A, B, S, G } = recordOf(mine[id], id);
      return { ...sheet.rows[id], A, B, S: cell(S), 'G.Role': cell(G.map(({ Role }) => Role)) };
    });
    fc.pre(rows.length > 0);
    sheet.rows.splice(0, 3, ...rows);

    const isEdited = (id, at) => given.order.includes(id) && mine[id][at] !== base[id][at];
    const clashes = (id, at) =>
      isEdited(id, at) && (id === given.deleted || ![base[id][at], mine[id][at]].includes(theirs[id][at]));
    const isRefused = !prefer && base.some((row, id) => row.some((_, at) => clashes(id, at)));
    const takes = (id, at) => !isRefused && isEdited(id, at) && (!clashes(id, at) || prefer === 'sheet');
    const expected = theirs.map((row, id) => [
      id,
      recordOf(
        row.map((value, at) => (takes(id, at) ? mine[id][at] : value)),
        id,
      ),
    ]);
    for (const _ of isRefused ? [1] : [1, 2]) {
      if (isRefused) await expect(sheet.import()).rejects.toMatchObject({ code: 'conflict' });
      else await sheet.import({ prefer });
      expect(await sheet.values()).toEqual(Object.fromEntries(expected.filter(([id]) => id !== given.deleted)));
    }
  });
  await fc.assert(property, runs(25));
});
