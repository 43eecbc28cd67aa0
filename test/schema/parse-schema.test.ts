import { expect, test } from 'vitest';
import { SchemaParser } from '../../grammar/schema-parser.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { printSchema } from '../../src/schema/print-schema.js';

const LIBRARY = `DateFormat = "%d %B %Y"
DateOrder = "dmy"

Title verbosename "The \\"full\\" title" alias name alias t required
Number separators "" unique
Kind choices "print" "drawing" defaultvalue "print"
Price type real format "$%.2f"
Author ( First Last )*
Loan exclude (
  Due type date defaultvalue "in 3 weeks"
  Phone separators "-\\t" defaultvalues "1" "2"*
)*
Cover type image features "histogram texture"
Part type region*
`;

const paths = (text) => parseSchema(text).all.map(({ path }) => path);

function refusal(text) {
  try {
    return parseSchema(text, 'books/Schema');
  } catch (error) {
    return error;
  }
}

test("the grammar passes Chevrotain's own checks", () => {
  expect(() => new SchemaParser(true)).not.toThrow();
});

test('every option, type and setting is read', () => {
  const schema = parseSchema(LIBRARY);
  expect(schema.definition).toMatchObject({ text: LIBRARY, dateFormat: '%d %B %Y', dateOrder: 'dmy' });
  expect(schema.all).toMatchObject([
    { path: 'Title', type: 'string', label: 'The "full" title', aliases: ['name', 't'], required: true, unique: false },
    { path: 'Number', separators: '', unique: true, required: false, repeats: false, excluded: false },
    { path: 'Kind', choices: ['print', 'drawing'], defaultValues: ['print'] },
    { path: 'Price', type: 'real', format: '$%.2f' },
    { path: 'Author', type: 'group', repeats: true },
    { path: 'Author.First' },
    { path: 'Author.Last' },
    { path: 'Loan', excluded: true },
    { path: 'Loan.Due', type: 'date', excluded: true, defaultValues: ['in 3 weeks'] },
    { path: 'Loan.Phone', separators: '-\t', defaultValues: ['1', '2'], repeats: true, excluded: true },
    { path: 'Cover', type: 'image', features: ['histogram', 'texture'] },
    { path: 'Part', type: 'region', repeats: true },
  ]);
});

test('a Schema is printed as a person would write it', () => {
  expect(printSchema(parseSchema(LIBRARY).definition)).toBe(LIBRARY);
});

test("Qddb's tuning settings are accepted in any case, and change nothing", () => {
  const settings = `HashSize = 1000 hashtype=2 CACHESIZE = 5 MaxMem = 8000000 RegexType = V8 Use Cached Hashing
    use cached secondary
    search Use ExcludeWords Use Reduced Attribute Identifiers USE CONDENSED INDEXING Index Full Attribute Values`;
  expect(printSchema(parseSchema(`${settings} Title`).definition)).toBe('Title\n');
});

test.each([
  ['Use Index Type Format Date\ntypes DateFormat', 'Use Index Type Format Date types DateFormat'],
  ['題名 Größe शीर्षक Год_2', '題名 Größe शीर्षक Год_2'],
  ['\uFEFF# books\r\nTitle # "unclosed (\r\nYear\r\ntype\r\ninteger', 'Title Year'],
  ['title date image', 'title date image'],
  ['Title image type image', 'Title image'],
  ['Name A(Name B(Name)*)', 'Name A A.Name A.B A.B.Name'],
  ['Scan type image Detail ( Box type region )*', 'Scan Detail Detail.Box'],
])('%j names its attributes', (text, names) => {
  expect(paths(text).join(' ')).toBe(names);
});

test('a mistake is shown with file, line, column and a caret', () => {
  expect(refusal('Title\nYear type intger\n')).toMatchObject({
    code: 'schema',
    message: [
      'books/Schema:2:11: Unknown type "intger". Did you mean "integer"? The types are string, integer, real, date, image, region, link, file.',
      'Year type intger',
      '          ^^^^^^',
    ].join('\n'),
  });
});

test.each([
  ['# nothing«»', 'at least one attribute'],
  ['A «(» B', 'never closed'],
  ['A «(» )', 'at least one attribute'],
  ['A «)»', 'closes nothing'],
  ['A* «(» B )', 'then "*" if it repeats'],
  ['A*«*»', 'goes once'],
  ['A* «type» date', 'right after'],
  ['«type» A', 'write Type'],
  ['A «format»', 'write Format'],
  ['A «alias» "b"', 'without quotes'],
  ['A «verbosename» B', 'text in quotes'],
  ['A verbosename «"»B\nC "', 'not closed'],
  ['A verbosename «“»B”', 'straight double quotes'],
  ['A«,» B', 'Spaces or line breaks'],
  ['First«-»name', 'A name is a letter'],
  ['«2nd»', 'starts with a letter'],
  ['A verbosname «"B"»', 'Did you mean "verbosename"?'],
  ['Title «requried»', 'Did you mean "required"?'],
  ['Year «integer»', 'Did you mean "type integer"?'],
  ['Year Type «integer»', 'Did you mean "type integer"?'],
  ['A type «float»', 'Did you mean "real"?'],
  ['A type date «type» real', 'twice'],
  ['Title «TITLE»', 'already the name of Title'],
  ['Caf\u00e9 «Cafe\u0301»', 'already the name'],
  ['A alias x B alias «X»', 'already an alias of A'],
  ['A «type» date ( B )', 'is a group'],
  ['A «features» "texture"', 'Only pictures'],
  ['A type image «format» "%d"', 'Only numbers and dates'],
  ['A type real format «"%s"»', 'one conversion'],
  ['A type real format «"%d %d"»', 'one conversion'],
  ['A type real format «"%.1f%"»', 'percent sign'],
  ['A type date format «"%Q"»', 'cannot use "%Q"'],
  ['A type date format «"yyyy"»', 'no part of the date'],
  ['A type integer defaultvalue «"x"»', 'A must be a whole number'],
  ['A type date choices "1839" «"soon"»', 'A must be a date'],
  ['A choices "print" defaultvalue «"prnt"»', 'Did you mean "print"?'],
  ['A «defaultvalues» "a" "b"', 'several defaults'],
  ['«Part» type region Back ( Scan type image )', 'no picture'],
  ['«DateFromat» = "%Y" A', 'Did you mean "DateFormat"?'],
  ['DateOrder = «"ymd"» A', '"mdy"'],
  ['DateOrder = dmy «dateorder» = mdy A', 'twice'],
  ['DateFormat «=»', 'needs a value'],
  ['A DateOrder «=» "dmy"', 'at the top'],
  ['A «Use ExcludeWords»', 'at the top'],
])('%j is a mistake at that place', (marked, hint) => {
  const { message, span } = refusal(marked.replace(/[«»]/g, ''));
  expect(message).toContain(hint);
  expect(span).toEqual({ start: marked.indexOf('«'), end: marked.indexOf('»') - 1 });
});

test('groups may be 32 deep, and no deeper', () => {
  const nested = (depth) => `${'G ( '.repeat(depth)}A${' )'.repeat(depth)}`;
  expect(paths(nested(32))).toHaveLength(33);
  expect(refusal(nested(33)).message).toContain('at most 32 deep');
  expect(refusal(nested(20_000)).message).toContain('at most 32 deep');
});
