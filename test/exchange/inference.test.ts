import { describe, expect, test } from 'vitest';
import { exported, imported } from './support.js';

/** Imports one column, beside another so that the separator shows. */
async function column(heading, cells, { separator = ',', ...options } = {}) {
  const rows = [heading, ...cells].map((cell, at) => `"${cell}"${separator}${at ? 'x' : 'Other'}\n`);
  const result = await imported(rows.join(''), options);
  const type = /type (\w+)/.exec(result.schema)?.[1] ?? 'string';
  return { ...result, type, stored: result.values.map((values) => Object.values(values)[0]) };
}

describe('a type is inferred only where nothing is lost', () => {
  test.each([
    ['N', ['1839', '-12', '0'], 'integer'],
    ['N', ['12.5', '3', '1.2E+03'], 'real'],
    ['N', ['12.50', '3.25', '7'], 'real'],
    ['N', ['1913.0', '1980.0'], 'real'],
    ['Latitude', ['51.50', '-0.1276'], 'real'],
    ['N', ['007', '12'], 'string'],
    ['N', ['12E345', '12'], 'string'],
    ['N', ['12E3', '12'], 'string'],
    ['N', ['1999.10', '2001.25'], 'string'],
    ['N', ['1.10', '1.1'], 'string'],
    ['N', ['9007199254740993', '12'], 'string'],
    ['N', ['+4930123', '12'], 'string'],
    ['N', ['1914,1918'], 'string'],
    ['Artist IDs', ['123,456', '7'], 'string'],
    ['Object Number', ['13.14', '1980.224'], 'string'],
    ['N', ['1987.12.3', '1987.3.12'], 'string'],
    ['N', ['1001; 1002', '1450', '1203, 1871'], 'string'],
    ['N', ['1200 x 1500', '1100 x 1350'], 'string'],
    ['N', ['Lot 1920', 'Lot 1850'], 'string'],
    ['N', ['120-145', '300-310'], 'string'],
    ['N', ['ca. 1890', '1890s', '1885/1895', 'n.d.'], 'date'],
    ['N', ['1923', '1923-05', '1905-06-01', '2020:12:31 22:30:00'], 'date'],
    ['N', ['7 May 1839', 'May 7, 1839'], 'date'],
    ['N', ['2020-02-30', '2020-02-01'], 'string'],
    ['N', ['https://example.org/a.jpg'], 'string'],
  ])('%s: %j is %s, and comes out as it went in', async (heading, cells, type) => {
    const result = await column(heading, cells);
    expect(result).toMatchObject({ type, stored: cells });
    expect((await imported(await exported(result.path, 'csv'))).values).toEqual(result.values);
  });

  test('every digit of a code survives in JSON too', async () => {
    const { path } = await imported('A,B,C,D\n007,12E345,1999.10,9007199254740993\n');
    expect(JSON.parse(await exported(path, 'json'))).toEqual([
      { _id: 1, A: '007', B: '12E345', C: '1999.10', D: '9007199254740993' },
    ]);
  });

  test('the last of many values can still make a column text', async () => {
    expect((await column('N', [...Array(3000).fill('12'), '007'])).type).toBe('string');
  });

  test('a placeholder among many numbers is pointed out', async () => {
    const result = await column('Year', [...Array(3000).fill('1839'), 'n/a']);
    expect(result.type).toBe('integer');
    expect(result.notes).toMatch(/"n\/a" \(.*in.csv:3002\).*--missing=n\/a/);
  });

  test('--missing and --type overrule it', async () => {
    expect(await column('Year', ['1839', 'n/a'], { missing: ['n/a'] })).toMatchObject({
      type: 'integer',
      stored: ['1839', 'x'],
    });
    expect((await column('Year', ['1839'], { type: { year: 'string' } })).type).toBe('string');
    await expect(column('Year', ['1839'], { type: { Yaer: 'string' } })).rejects.toThrow('Did you mean "Year"?');
  });
});

describe('decimal marks', () => {
  test.each([
    [';', ['2,5', '3'], ['2.5', '3']],
    [';', ['1.234,5', '1.200'], ['1234.5', '1200']],
    [';', ['1\u00a0234,5'], ['1234.5']],
    [',', ['1,234.5', '1,200'], ['1234.5', '1200']],
    [',', ['12,5'], ['12.5']],
  ])('between %s, %j is stored as %j', async (separator, cells, stored) => {
    expect(await column('N', cells, { separator })).toMatchObject({ type: 'real', stored });
  });

  test('where 1,234 could be either, import says which it took, and the flag settles it', async () => {
    expect(await column('N', ['1,234'])).toMatchObject({
      stored: ['1234'],
      notes: expect.stringContaining('--decimal comma'),
    });
    expect(await column('N', ['1,234'], { separator: ';' })).toMatchObject({
      stored: ['1.234'],
      notes: expect.stringContaining('--decimal point'),
    });
    expect((await column('N', ['1,234'], { decimal: 'comma' })).stored).toEqual(['1.234']);
  });

  test('a comma in one column does not make thousands of the point in another', async () => {
    expect((await imported('Plates,Ratio\n"12,15",1.234\n')).values[0].Ratio).toBe('1.234');
  });
});

describe('dates', () => {
  test('one date with the day first settles its column', async () => {
    const { find, stored } = await column('Sold', ['03/04/2020', '25/12/2019']);
    expect(stored).toEqual(['03/04/2020', '25/12/2019']);
    expect(await find('Sold:2020-04-03')).toEqual([1]);
  });

  test('with no evidence, import says which order it assumed', async () => {
    const assumed = await column('Sold', ['03/04/2020']);
    expect(assumed.notes).toMatch(/month was assumed.*2020-03-04.*--date-order dmy/);
    expect(await assumed.find('Sold:2020-03-04')).toEqual([1]);
    expect(await (await column('Sold', ['03/04/2020'], { dateOrder: 'dmy' })).find('Sold:2020-04-03')).toEqual([1]);
  });

  test('columns in opposite orders are both read rightly', async () => {
    const { find } = await imported('A,B\n25/12/2019,12/25/2019\n03/04/2020,03/04/2020\n');
    expect(await find('A:2020-04-03 B:2020-03-04')).toEqual([2]);
  });

  test('both orders in one column leave it text', async () => {
    const { type, notes } = await column('Sold', ['25/12/2019', '12/25/2019']);
    expect(type).toBe('string');
    expect(notes).toContain('the day is first in "25/12/2019"');
  });

  test('vague dates keep their text, and are found by range', async () => {
    const { find } = await column('Made', ['ca. 1890', '1890s', '1885/1895', 'n.d.']);
    expect(await find('Made:1880..1899')).toEqual([1, 2, 3]);
  });

  test('a column of EDTF is respelt where it would mean something else here', async () => {
    const cells = ['1998-22', '-0299', '1998-22/1999-21', '1998-05-01'];
    const stored = ['Summer 1998', '300 BC', 'Summer 1998/Spring 1999', '1998-05-01'];
    const byHeading = await column('Made (EDTF)', cells);
    expect(byHeading).toMatchObject({ type: 'date', stored, notes: expect.stringContaining('"1998-22"') });
    expect(await byHeading.find('MadeEDTF:1998-07')).toEqual([1, 3]);
    expect((await column('Made', cells, { edtf: ['made'] })).stored).toEqual(stored);
    await expect(column('Made', cells, { edtf: ['Mdae'] })).rejects.toThrow('--edtf names "Mdae"');
  });

  test('elsewhere a run of years that could be a season stays, with a note', async () => {
    const { stored, notes } = await column('Made', ['1920-23', '1998-05-01']);
    expect(stored[0]).toBe('1920-23');
    expect(notes).toMatch(/"1920-23" \(.*in.csv:2\).*Autumn 1920.*--edtf Made/);
  });

  test('three figures and a question mark among years are a decade', async () => {
    const { find } = await column('Made', ['1870-05-01', '187?', '[192?]', '1901']);
    expect(await find('Made:1875')).toEqual([2]);
    expect(await find('Made:1929')).toEqual([3]);
    expect(await find('Made<1000')).toEqual([]);
  });

  test("a Schema's YearsFrom gives the century", async () => {
    const schema = 'YearsFrom = 1950\nSold type date Other';
    expect((await column('Sold', ['3/25/61'], { schema })).stored).toEqual(['3/25/1961']);
  });

  test('dates with a space after each point are read in the order of their own column', async () => {
    const { find } = await imported('A,B\n25. 12. 2019,12/25/2019\n3. 4. 2020,03/04/2020\n');
    expect(await find('A:2020-04-03 B:2020-03-04')).toEqual([2]);
  });

  test("two-digit years and a spreadsheet's counts of days need their flags", async () => {
    expect(await column('Sold', ['3/25/20'])).toMatchObject({
      type: 'string',
      notes: expect.stringContaining('--years-from'),
    });
    expect((await column('Sold', ['3/25/20', '7-May-61'], { yearsFrom: 1950 })).stored).toEqual([
      '3/25/2020',
      '7-May-1961',
    ]);
    expect((await column('Date', ['43915'])).notes).toContain('--type Date=date');
    expect((await column('Date', ['43915'], { type: { Date: 'date' } })).stored).toEqual(['2020-03-25']);
  });

  test('among counts of days, one from before 1927 is no year, and a year is pointed out', async () => {
    const asDates = { type: { Date: 'date' } };
    expect((await column('Date', ['8522', '43915'])).notes).toContain('--type Date=date');
    const mixed = await column('Date', ['8522', '8522.0', '8522.5', '1839', '43915'], asDates);
    expect(mixed.stored).toEqual(['1923-05-01', '1923-05-01', '1923-05-01 12:00', '1839', '2020-03-25']);
    expect(mixed.notes).toContain('"1839" is kept as a year; as a count of days it would be 1905-01-12');
    const years = await column('Date', ['2500', '1839'], asDates);
    expect([years.stored, years.notes]).toEqual([['2500', '1839'], expect.not.stringContaining('count')]);
  });
});

test('whole measures get no format that would round a later one', async () => {
  expect((await imported('Height,Year\n30.0,1913.0\n')).schema).toBe(
    'Height type real\nYear type real format "%.0f"\n',
  );
});

test("a database's blank date is offered as no value", async () => {
  const content = 'Title,Date\nQuay,12/25/2001\nDusk,  /  /    \n';
  expect((await imported(content)).notes).toContain("--missing='/  /'");
  expect((await imported(content, { missing: ['/  /'] })).schema).toContain('Date type date');
});

test('dates that cannot be read do not become text in silence', async () => {
  const { notes } = await imported('Titel;Datum\nKai 1901;3. Brumaire 1799\nHafen 1839;18. Brumaire 1799\n');
  expect(notes).toMatch(/^Datum is text, not dates: "3. Brumaire 1799"[^\n]*$/);
});

describe('lists', () => {
  const content = 'Title,Tags\n"Dusk; or, the long way home from the harbour",sea; boat\nQuay,sea\n';

  test('are suggested, not split', async () => {
    const { values, notes } = await imported(content);
    expect(values[0].Tags).toBe('sea; boat');
    expect(notes.match(/--split \S+/g)).toEqual(["--split 'Tags=;'"]);
  });

  test.each(['^^', '||'])('are also known by %s, as Omeka and DSpace write them', async (separator) => {
    expect((await imported(`Title,Subject\nQuay,sea${separator}boat\n`)).notes).toContain(`'Subject=${separator}'`);
  });

  test('are seen in names as an index has them, and not in one bar among titles', async () => {
    const rows = Array.from({ length: 12 }, (_, at) => {
      const letter = 'abcdefghijkl'[at];
      const names = `Roe${letter}, Mary Jane Ann${at % 2 ? `; van Dam${letter}, Jan Piet` : ''}`;
      return `${at ? `View ${at}` : 'Rivers | Rios'},"${names}","Roe${letter}, Mary${letter}"\n`;
    });
    const { notes } = await imported(`Title,By,Artists\n${rows.join('')}`);
    expect(notes.match(/--split \S+/g)).toEqual(["--split 'By=;'"]);
  });

  test('become repeats by --split, typed by their items', async () => {
    expect((await imported(content, { split: { tags: ';' } })).values.map(({ Tags }) => Tags)).toEqual([
      ['sea', 'boat'],
      ['sea'],
    ]);
    expect((await imported('Years,N\n1839|1901,x\n', { split: { Years: '|' } })).schema).toBe(
      'Years type integer*\nN\n',
    );
  });
});
