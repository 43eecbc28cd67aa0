import { expect, test } from 'vitest';
import { relationOf } from '../support/relations.js';
import { exported, imported, zipOf } from './support.js';

const FORMATS = ['General', '000', '0.00', 'dd/mm/yyyy', 'mmm yyyy', 'yyyy-mm-dd hh:mm', 'h:mm', '#,##0 "€"'];
/** A format, a number, and what is read. */
const SHOWN = [
  ['m:ss', 130 / 86_400, '2:10'],
  ['mm:ss.0', 10.5 / 86_400, '00:10.5'],
  ['m:ss', 4500 / 86_400, '01:15:00'],
  ['[mm]:ss', 4500 / 86_400, '75:00'],
  ['[h]:mm', 1.5, '36:00'],
  ['h:mm', 1.5, '36:00'],
  ['mm:ss.0', 44196.9375, '2020-12-31 22:30'],
  ['[$-409]h:mm AM/PM;@', 44196.9375, '2020-12-31 22:30'],
  ['[$-x-systime]h:mm:ss', 0.75, '18:00'],
  ['"P."000', 7, 'P.007'],
  ['"P."000', 7.5, '7.5'],
  ['0000"."000', 1987012, '1987.012'],
  ['00\\.00', 110, '01.10'],
  ['0000"-A"', 12, '0012-A'],
  ['[$-407]0000;@', 12, '0012'],
  ['000 000', 7, '000 007'],
  ['###-####', 5550123, '555-0123'],
  ['0.00_);[Red](0.00)', -3.1, '-3.10'],
  ['"£"0', 12, '12'],
  ['"CHF "0', 12, '12'],
  ['0" mm"', 12, '12'],
  ['# ##0', 12345, '12345'],
  ['0%', 0.5, '0.5'],
];
FORMATS.push(...SHOWN.map(([format]) => format));

const text = (value) => `<c t="inlineStr"><is><t>${value}</t></is></c>`;
const number = (value, format = 'General') => `<c s="${FORMATS.indexOf(format)}"><v>${value}</v></c>`;
const sheet = (rows, after = '') =>
  `<worksheet><sheetData>${rows.map((cells) => `<row>${cells.join('')}</row>`).join('')}</sheetData>${after}</worksheet>`;

async function workbook(
  sheets,
  { settings = '', application = 'Microsoft Excel', strings = '', parts = {}, ...options } = {},
) {
  const names = Object.keys(sheets);
  const each = (items, xml) => items.map(xml).join('');
  const content = await zipOf({
    'xl/workbook.xml': `<workbook>${settings}${each(names, (name, at) => `<sheet name="${name}" r:id="r${at}"/>`)}</workbook>`,
    'xl/_rels/workbook.xml.rels': `<R>${each(names, (_, at) => `<Relationship Id="r${at}" Type="x/worksheet" Target="/xl/s${at}.xml"/>`)}</R>`,
    'xl/styles.xml': `<s><numFmts>${each(FORMATS, (code, at) => `<numFmt numFmtId="${200 + at}" formatCode='${code}'/>`)}</numFmts>
      <cellXfs>${each(FORMATS, (_, at) => `<xf numFmtId="${200 + at}"/>`)}</cellXfs></s>`,
    'docProps/app.xml': `<Application>${application}</Application>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    ...parts,
    ...Object.fromEntries(names.map((name, at) => [`xl/s${at}.xml`, sheets[name]])),
  });
  return imported(content, { file: 'in.xlsx', ...options });
}

const readAs = async (cell, options = {}) => (await workbook({ A: sheet([[text('A')], [cell]]) }, options)).values[0].A;

test.each([
  [number(7, '000'), '007'],
  [number(12.5, '0.00'), '12.50'],
  [number(12.345, '0.00'), '12.345'],
  [number('0.30000000000000004'), '0.3'],
  [number(1234.5, '#,##0 "€"'), '1234.5'],
  [number(43915, 'dd/mm/yyyy'), '2020-03-25'],
  [number(8522, 'mmm yyyy'), '1923-05'],
  [number(44196.9375, 'yyyy-mm-dd hh:mm'), '2020-12-31 22:30'],
  [number(0.5, 'h:mm'), '12:00'],
  ['<c t="b"><v>1</v></c>', 'TRUE'],
  ['<c t="str"><f>A1&amp;"x"</f><v>a &amp; b</v></c>', 'a & b'],
  [text('one_x000D_\ntwo'), 'one\ntwo'],
])('the cell %s is %j', async (cell, value) => {
  expect(await readAs(cell)).toBe(value);
});

test.each(SHOWN)('under the format %s, %d is %j', async (format, value, shown) => {
  expect(await readAs(number(value, format))).toBe(shown);
});

test('a code that a format spells like a number is text', async () => {
  expect((await workbook({ A: sheet([[text('A')], [number(1987012, '0000"."000')]]) })).schema).toBe('A\n');
});

test('a year that was typed into a date cell is pointed out, and the flag makes it the year', async () => {
  const sheets = { A: sheet([[text('Made')], [number(43915, 'dd/mm/yyyy')], [number(1987, 'dd/mm/yyyy')]]) };
  expect((await workbook(sheets)).notes).toMatch(/1905-06-09 in A3 is the number 1987.*--year-cells/);
  expect((await workbook(sheets, { yearCells: true })).values).toEqual([{ Made: '2020-03-25' }, { Made: '1987' }]);
});

test('headings that are merged over rows are joined', async () => {
  const at = (name, value) => text(value).replace('<c', `<c r="${name}"`);
  const rows = [
    [at('A1', 'Title'), at('B1', 'People')],
    [at('B2', 'Maker'), at('D2', 'Owner')],
    [at('B3', 'Given'), at('C3', 'Family')],
    ['Quay', 'Ann', 'Roe', 'Cy'].map(text),
  ];
  const merged = ['A1:A3', 'B1:D1', 'B2:C2', 'D2:D3'].map((ref) => `<mergeCell ref="${ref}"/>`).join('');
  expect((await workbook({ A: sheet(rows, merged) })).values).toEqual([
    { Title: 'Quay', PeopleMakerGiven: 'Ann', PeopleMakerFamily: 'Roe', PeopleOwner: 'Cy' },
  ]);
});

test.each([
  ['<c><f>B9</f></c>', '', /no saved result \(B2\)/],
  ['<c t="e"><f>B9</f><v>#REF!</v></c>', '', /an error \(#REF! in B2\)/],
  ['<c><f>B9</f><v>0</v></c>', '<calcPr fullCalcOnLoad="1"/>', /placeholder \(B2\)/],
])('the cell %s leaves the stored value, with a note', async (cell, settings, note) => {
  const files = { 'out/Schema': 'No Title Room', 'out/Stable': 'No: a\nTitle: Weir\nRoom: old\n' };
  const rows = [['No', 'Title', 'Room'].map(text), [text('a'), cell, text('new')]];
  const { values, notes } = await workbook({ A: sheet(rows) }, { files, key: 'No', settings });
  expect(values).toEqual([{ No: 'a', Title: 'Weir', Room: 'new' }]);
  expect(notes).toMatch(note);
});

test("a spreadsheet's own result of 0 is a value", async () => {
  expect(await readAs('<c><f>1-1</f><v>0</v></c>')).toBe('0');
});

test('hidden rows and columns are announced, and the flag leaves them out', async () => {
  const rows = [
    ['Title', 'Cost'],
    ['Quay', 'high'],
    ['Dusk', 'low'],
  ].map((row) => row.map(text));
  const A = sheet(rows)
    .replace('<sheetData>', '<cols><col min="2" max="9" hidden="1"/></cols>$&')
    .replace(/(.*)<row>/, '$1<row hidden="1">');
  const { added, notes } = await workbook({ A });
  expect(added).toBe(2);
  expect(notes).toMatch(/1 row is hidden.*\(row 3\).*--skip-hidden.*\n.*1 column is hidden.*\(B\)/);
  expect((await workbook({ A }, { skipHidden: true })).values).toEqual([{ Title: 'Quay' }]);
});

test("links and comments are announced, and the flag brings the links' targets in", async () => {
  const formula = '<c t="str"><f>HYPERLINK("https://example.org/b","Dusk")</f><v>Dusk</v></c>';
  const A = sheet(
    [[text('Title')], [text('Quay')], [formula], [text('Mill')]],
    '<hyperlink ref="A2" r:id="h" location="top"/>',
  );
  const parts = {
    'xl/_rels/s0.xml.rels': `<R><Relationship Id="h" Type="x/hyperlink" Target="https://example.org/?a=1&amp;b=2"/>
      <Relationship Id="c" Type="x/comments" Target="c.xml"/></R>`,
    'xl/c.xml': '<comments><comment ref="A4"/></comments>',
  };
  expect((await workbook({ A }, { parts })).notes).toMatch(/2 links .*\(A2, A3\).*--links.*\n.*1 comment .*\(A4\)/);
  expect((await workbook({ A }, { parts, links: true })).values).toEqual([
    { Title: 'Quay', TitleURL: 'https://example.org/?a=1&b=2#top' },
    { Title: 'Dusk', TitleURL: 'https://example.org/b' },
    { Title: 'Mill' },
  ]);
});

test('dates count from 1904 where the workbook says so', async () => {
  expect(await readAs(number(42453, 'dd/mm/yyyy'), { settings: '<workbookPr date1904="1"/>' })).toBe('2020-03-25');
});

test.each([
  ['Microsoft Excel', 1, '1900-01-01'],
  ['LibreOffice/7.4', 2, '1900-01-01'],
  ['LibreOffice/7.4', -31747, '1813-01-28'],
  ['gnumeric', -31748, '1813-01-28'],
])('an early date of %s, day %i, is %s', async (application, serial, date) => {
  expect(await readAs(number(serial, 'dd/mm/yyyy'), { application })).toBe(date);
});

test('a shared string is its runs, without the phonetic guide', async () => {
  const strings = '<si><r><t>京</t></r><r><t>都</t></r><rPh><t>きょうと</t></rPh></si>';
  expect(await readAs('<c t="s"><v>0</v></c>', { strings })).toBe('京都');
});

test('a merged cell belongs to each of its rows', async () => {
  const at = (name, value) => text(value).replace('<c', `<c r="${name}"`);
  const rows = [
    [at('B1', 'Box'), at('C1', 'Title')],
    [at('B2', 'Blue'), at('C2', 'Quay')],
    [at('C3', 'Dusk')],
    [at('C4', 'Sea')],
  ];
  const { values } = await workbook({ A: sheet(rows, '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>') });
  expect(values).toEqual([{ Box: 'Blue', Title: 'Quay' }, { Box: 'Blue', Title: 'Dusk' }, { Title: 'Sea' }]);
});

test('the sheet with the table is read, the others are named, and --table picks one', async () => {
  const sheets = {
    Front: sheet([[text('About')], [text('Our list')]]),
    Prints: sheet([
      [text('Title'), text('Year')],
      [text('Quay'), number(1901)],
    ]),
  };
  const { values, notes } = await workbook(sheets);
  expect(values).toEqual([{ Title: 'Quay', Year: '1901' }]);
  expect(notes).toMatch(/not "Front".*--table/);
  expect((await workbook(sheets, { table: 'front' })).values).toEqual([{ About: 'Our list' }]);
  await expect(workbook(sheets, { table: 'Print' })).rejects.toThrow('Did you mean "Prints"?');
});

test('a formula without a saved result is reported', async () => {
  const { notes } = await workbook({
    A: sheet([
      [text('A'), text('B')],
      [text('x'), '<c><f>1+1</f></c>'],
    ]),
  });
  expect(notes).toContain('1 formula has no saved result');
});

test('a workbook that unpacks to far too much is refused by its limit', async () => {
  await expect(workbook({ A: Buffer.alloc(40 << 20, ' ') })).rejects.toThrow(/unpacks to 40 MiB. The limit is/);
});

test('a damaged workbook is refused', async () => {
  await expect(workbook({ A: '<worksheet><sheetData><row>' })).rejects.toThrow('not a whole XLSX workbook');
  const cut = (await zipOf({ 'xl/workbook.xml': '<a/>' })).subarray(0, 40);
  await expect(imported(cut, { file: 'in.xlsx' })).rejects.toThrow('not a whole XLSX workbook');
});

test('a value too long for a cell stops the export, and is not cut', async () => {
  const { folder } = await relationOf('Notes', [`Notes: ${'x'.repeat(40_000)}`]);
  await expect(exported(folder, 'xlsx')).rejects.toThrow('32,767 characters, and Notes of record 1 has more');
});

test('an exported CSV that was saved as a workbook, in another language, changes only what was edited', async () => {
  const files = {
    'out/Schema': 'DateOrder = "dmy" No Sold type date Seen type date Price Phone',
    'out/Stable': 'No: a\nSold: 04/03/2020\nSeen: 04/03/2020\nPrice: $35.50\nPhone: +44 20\n',
  };
  const row = [text('a'), number(43924, 'dd/mm/yyyy'), number(43915, 'dd/mm/yyyy'), number(35.5), text("'+44 20")];
  const rows = [['No', 'Sold', 'Seen', 'Price', 'Phone'].map(text), row];
  expect((await workbook({ A: sheet(rows) }, { files, key: 'No' })).values).toEqual([
    { No: 'a', Sold: '04/03/2020', Seen: '2020-03-25', Price: '$35.50', Phone: '+44 20' },
  ]);
});
