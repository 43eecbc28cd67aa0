import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PresentationParser } from '../../grammar/presentation-parser.js';
import { presentedInputs } from '../../src/exchange/formats/qddb/presentation-reader.js';
import { tclInputs } from '../../src/exchange/formats/qddb/tcl-reader.js';
import { run, scratch } from '../support/scratch.js';
import { exported, imported, recordsIn } from './support.js';

const SCHEMA = 'Author* Title Borrower ( Name Phone* )*\n';
const CLASSIC = '%0 V 4\n%1.1 Ann\n%1.2 Bob\n%2.1 Trees\n%3.1.1.1 Joe\n%3.2.1.1 Jane\n%3.2.2.1 555\n';
const PRESENTATION = `$NUMBER$ = "4";\nAuthor = "Ann"\nAuthor = "Bob"\nTitle = "Trees"
Borrower ( Name = "Joe" )\nBorrower ( Name = "Jane"\n Phone = "555" )\n`;
const TCL =
  'Author,2 Bob\nAuthor,1 Ann\nTitle,1 Trees\nBorrower.Name,1.1 Joe\nBorrower.Name,2.1 Jane\nBorrower.Phone,2.1 555\n';
const VALUES = {
  Author: ['Ann', 'Bob'],
  Title: 'Trees',
  Borrower: [{ Name: 'Joe' }, { Name: 'Jane', Phone: ['555'] }],
};

async function converted(files, ...flags) {
  const cwd = scratch(Object.fromEntries(Object.entries(files).map(([name, text]) => [`old/${name}`, text])));
  const result = run('qconv', ['old', 'new', ...flags], { cwd });
  const path = join(cwd, 'new');
  const records = existsSync(path) && Object.fromEntries((await recordsIn(path)).map(({ id, values }) => [id, values]));
  return { ...result, path, records };
}

describe('the three spellings of a record', () => {
  test.each([CLASSIC, PRESENTATION])('import under its number: %#', async (content) => {
    const { ids, values, path } = await imported(content, { file: 'in.txt', schema: SCHEMA });
    expect({ ids, values }).toEqual({ ids: [4], values: [VALUES] });
    expect(String(await exported(path, 'classic'))).toBe(`${CLASSIC}\n`);
  });

  test('are the same input for adding', () => {
    const input = { ...VALUES, Borrower: [{ Name: 'Joe' }, { Name: 'Jane', Phone: '555' }] };
    expect(presentedInputs(PRESENTATION, 'in')).toEqual([input]);
    expect(tclInputs(TCL, 'in')).toEqual([input]);
  });
});

describe('presentation form', () => {
  test('its grammar passes the checks of Chevrotain', () => {
    expect(new PresentationParser(true).parse('A = "x"')).toHaveLength(1);
  });

  test('has escapes, and blank lines between records without numbers', () => {
    expect(presentedInputs('A = "say \\"hi\\"\\\nC:\\scans"\r\n\r\nA = "x\n\ny"', 'in')).toEqual([
      { A: 'say "hi"\nC:\\scans' },
      { A: 'x\n\ny' },
    ]);
  });

  test('gives a Schema when there is none', async () => {
    expect((await imported(PRESENTATION, { file: 'in.txt' })).schema).toBe(
      'Author*\nTitle\nBorrower (\n  Name\n  Phone type integer\n)*\n',
    );
  });

  test('is read across the pieces of a long file, and a mistake far down has its line', async () => {
    const text = Array.from(
      { length: 6000 },
      (_, id) => `$NUMBER$ = "${id}";\nA = "one\n$NUMBER$ two ${'x'.repeat(40)}"\n`,
    ).join('');
    expect((await imported(text, { file: 'in.txt' })).added).toBe(6000);
    await expect(imported(`${text}A = x\n`, { file: 'in.txt' })).rejects.toThrow(
      'in.txt:18001: Expected Name = "value"',
    );
  });

  test.each([
    ['A = "x"\nB ( C = "y"', 'in:2: This bracket is never closed'],
    ['A = "x"\nB = "y', 'in:2: This quote is never closed'],
    ['A ( '.repeat(5000), 'at most 32 deep'],
  ])('a mistake is shown at its place: %#', (text, message) => {
    expect(() => presentedInputs(text, 'in')).toThrow(message);
  });
});

test('the -tcl spelling takes braces and several records, and refuses a wrong count of numbers', () => {
  expect(tclInputs('A,1 {two\n\nlines}\n\nA,1 {a} and {b}', 'in')).toEqual([
    { A: 'two\n\nlines' },
    { A: '{a} and {b}' },
  ]);
  expect(() => tclInputs('A,1 x\nB.C,1 y', 'in')).toThrow('in:2: Cannot read');
});

describe('a classic folder', () => {
  test('a format on a string is ignored', async () => {
    const { records } = await converted({
      Schema: 'Name format "%-20s" Code type string format "%d"',
      Stable: '%0 V 1\n%1.1 Ann\n%2.1 007\n',
    });
    expect(Object.values(records)).toEqual([{ Name: 'Ann', Code: '007' }]);
  });

  test('comes with its Schema, its numbers and all that is pending', async () => {
    const Schema = 'HashSize = 50\nUse Cached Hashing\nTitle Bought type date Copies type integer defaultvalue "1"\n';
    const { records, path, stderr } = await converted({
      Schema,
      Database:
        '%0 V 000000\n%1.1 two\\\nlines\n%2.1 86400\n\n%0 I 1\n%1.1 old\n\n%0 V 2\n%1.1 gone\n\n%0 I 3\n%1.1 deleted\n',
      'Changes/1': '%0 V 1\n%1.1 new\n%3.1 a few\n',
      'Changes/2': '%0 I 2\n',
      'Changes/2~': 'backup',
      'Additions/10': '%0 V 0\n%1.1 tenth\n',
      'Additions/2': '%1.1 second\n',
      HashTable: 'derived',
    });
    expect(records).toEqual({
      0: { Title: 'two\nlines', Bought: '1970-01-02' },
      1: { Title: 'new', Copies: 'a few' },
      2: { Title: 'second' },
      3: { Title: 'tenth' },
    });
    expect(readFileSync(join(path, 'Schema'), 'utf8')).toBe(Schema);
    expect(stderr).toContain('2~ is not a record');
  });

  test.each([
    [{ Stable: '%0 V 1\n%a Ann\n' }, 'reduced attribute identifiers'],
    [{ Stable: CLASSIC, RedAttrIndex: '' }, 'reduced attribute identifiers'],
    [{ Stable: `${CLASSIC}%9.1 x\n` }, 'Stable:8: The Schema has no attribute'],
    [{ Stable: `${CLASSIC}stray\n` }, 'Stable:8: "stray" is not a classic line'],
  ])('is refused whole rather than converted in part: %#', async (files, message) => {
    expect(await converted({ Schema: SCHEMA, ...files })).toMatchObject({
      status: 1,
      records: false,
      stderr: expect.stringContaining(message),
    });
  });
});
