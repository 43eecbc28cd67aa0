import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run, scratch } from '../support/scratch.js';
import { hasTerminal, onTerminal } from '../support/terminal.js';

const HARBOUR = `%0 V 1
# bought at auction
Title: Harbour at Dusk
Year: 1839
Price: 12.5
Serial: 9007199254740993
Maker:
  Name: Ann Vale
  Role: artist
Subject: sea
Subject: boat, sailing
`;

const paintings = (more = '') =>
  join(
    scratch({
      'paintings/Schema': `Title verbosename "Full title"  Year type integer  Price type real format "$%.2f"
        Serial type integer  Maker ( Name Role )*  Subject *  Notes`,
      'paintings/Stable': `${HARBOUR}
%0 V 2\nTitle: 京都の地図\nYear: 1890\nSubject: map\nSubject: sea\n
%0 V 10\nTitle: =Venice 007\nYear: 1700\nSubject: sea\nNotes: one\n+ two\n${more}`,
    }),
    'paintings',
  );

function search(folder, ...words) {
  const { status, stdout, stderr } = run('qdb', ['search', folder, ...words]);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  return stdout;
}

test('into a pipe, records are printed as they are stored', () => {
  expect(search(paintings(), 'harbour')).toBe(`${HARBOUR}\n`);
});

test('--print keeps the named attributes, inside their groups', () => {
  expect(search(paintings(), 'harbour', '--print', 'year,name')).toBe(
    '%0 V 1\nYear: 1839\nMaker:\n  Name: Ann Vale\n\n',
  );
});

test('numbers come on one line, sorted and limited', () => {
  const numbers = (folder, ...words) => search(folder, ...words, '--format', 'numbers');
  const folder = paintings();
  expect(numbers(folder)).toBe('1 2 10\n');
  expect(numbers(folder, 'sea', '-venice')).toBe('1 2\n');
  expect(numbers(folder, '007')).toBe('10\n');
  expect(numbers(folder, '--sort', '-Year', '--limit', '2')).toBe('2 1\n');
  expect(numbers(folder, '--limit', '0')).toBe('\n');
});

test('JSON has numbers for numeric types, with every digit', () => {
  const folder = paintings();
  expect(search(folder, 'harbour', '--format', 'jsonl')).toBe(
    '{"_id":1,"Title":"Harbour at Dusk","Year":1839,"Price":12.5,"Serial":9007199254740993,' +
      '"Maker":[{"Name":"Ann Vale","Role":"artist"}],"Subject":["sea","boat, sailing"]}\n',
  );
  expect(JSON.parse(search(folder, '--format', 'json', '--print', '_id,Year'))).toEqual([
    { _id: 1, Year: 1839 },
    { _id: 2, Year: 1890 },
    { _id: 10, Year: 1700 },
  ]);
});

test('CSV has verbose headings, and no formulas', () => {
  expect(search(paintings(), 'venice', '--format', 'csv', '--print', 'Title,Notes')).toBe(
    `_id,Full title,Notes\n10,'=Venice 007,"one\ntwo"\n`,
  );
});

test('a table shows formats and verbose names, and lines up wide characters', () => {
  expect(search(paintings(), '--format', 'table', '--print', 'Title,Price,Subject,Notes').split('\n')).toEqual([
    ' #  Full title        Price  Subject             Notes',
    ' 1  Harbour at Dusk  $12.50  sea; boat, sailing',
    ' 2  京都の地図               map; sea',
    '10  =Venice 007              sea                 one ↵ two',
    '',
  ]);
});

test('no hits are a success in every format', () => {
  const folder = paintings();
  const printed = ['table', 'records', 'numbers', 'json', 'jsonl', 'csv'].map((format) =>
    search(folder, 'nothing', '--format', format, '--print', 'Year'),
  );
  expect(printed).toEqual(['', '', '\n', '[]\n', '', '_id,Year\n']);
});

test('--count counts past the limit', () => {
  expect(search(paintings(), 'sea', '--count', '--limit', '1')).toBe('3\n');
});

test('--facet counts the values of the hits', () => {
  const folder = paintings();
  expect(search(folder, '-venice', '--facet', 'Subject', '--limit', '1')).toBe('value  count\nsea        2\n');
  expect(JSON.parse(search(folder, 'venice', '--facet', 'Subject,Year', '--format', 'json'))).toEqual([
    { attribute: 'Subject', value: 'sea', count: 1 },
    { attribute: 'Year', value: '1700', count: 1 },
  ]);
  expect(search(folder, 'venice', '--facet', 'Title', '--format', 'csv')).toBe("value,count\n'=Venice 007,1\n");
  expect(search(folder, 'venice', '--facet', 'Notes', '--format', 'records')).toBe('value: one\n+ two\ncount: 1\n\n');
});

test('--explain gives the size of each key list', () => {
  const folder = paintings();
  expect(search(folder, 'harbour or map', '--explain')).toMatch(/^2 {2}or\n1 {2}├ harbour\n1 {2}└ map\n$/);
  const plan = JSON.parse(search(folder, 'harbour or map', '--explain', '--format', 'json'));
  expect(plan).toMatchObject({ count: 2, steps: [{ count: 1 }, { count: 1 }] });
});

test.each([
  [['Titel:x'], /Did you mean "Title"\?/],
  [['(sea'], /\^/],
  [['--print', 'Yaer'], /--print: Unknown attribute "Yaer". Did you mean "Year"\?/],
  [['--sort', 'Yaer'], /Did you mean "Year"\?/],
  [['--facet', 'Yaer'], /Did you mean "Year"\?/],
  [['--sheet', 'out.png'], /no attribute has "type image"/],
])('%j is refused with status 2 and no results', (words, message) => {
  const folder = paintings();
  expect(run('qdb', ['search', folder, ...words], { cwd: folder })).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('a mistake in a record is one line on standard error, and costs no result', () => {
  const { status, stdout, stderr } = run('qdb', ['search', paintings('Price: dear\n'), '--count']);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '3\n' });
  expect(stderr).toMatch(/^.*mistake.*\n$/);
});

test('a relation is found by its name in QDDBDIRS', () => {
  const env = { QDDBDIRS: dirname(paintings()) };
  expect(run('qdb', ['search', 'paintings', '--count'], { env }).stdout).toBe('3\n');
});

describe.runIf(hasTerminal)('on a terminal', () => {
  test('the table fits, and says what it left out', async () => {
    const folder = paintings(`\nTitle: ${'地図 '.repeat(40)}\n`);
    const { screen } = await onTerminal('qdb', ['search', folder, '--limit', '4'], { columns: 40 }).ended;
    expect(screen.split('\n')).toEqual([
      ' #  Full title              Year   Price',
      ' 1  Harbour at Dusk         1839  $12.50',
      ' 2  京都の地図              1890',
      '10  =Venice 007             1700',
      '11  地図 地図 地図 地図…',
      expect.stringMatching(/^No room for Serial, /),
      '4 records',
      '',
    ]);
  });

  test.each(['table', 'records', 'csv'])('stored control characters are only shown, in %s', async (format) => {
    const folder = paintings('\nTitle: bell \x07 \x1b[2J \x9b1m \u202e end\n');
    const { screen } = await onTerminal('qdb', ['search', folder, 'bell', '--format', format]).ended;
    expect(screen).toContain('bell ␇ ␛[2J �1m � end');
  });
});
