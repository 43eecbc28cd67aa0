import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { withOpen } from '../support/with-open.js';
import { exported, imported, recordsIn } from './support.js';

const table = (heading, cells) => `Name,${heading}\n${cells.map((cell, at) => `n${at},"${cell}"\n`).join('')}`;
const times = (count, cell) => Array.from({ length: count }, (_, at) => cell(at));
const days = (count) => times(count, (at) => `${1900 + (at % 90)}-03-1${at % 10}`);
const problemsIn = (path) => withOpen(path, (relation) => relation.check());

describe('a column gets its type when nearly all of it fits', () => {
  test.each([
    ['Made', [...days(3), 'see back'], 'date'],
    ['Date', [...days(2), 'see back'], 'date'],
    ['Made', [...days(2), 'see back'], 'string'],
    ['Made', [...days(18), 'see back', 'lost'], 'date'],
    ['Made', [...days(17), 'see back', 'lost'], 'string'],
    ['Date', [...days(8), 'see back', 'lost'], 'date'],
    ['Date', [...days(7), 'see back', 'lost'], 'string'],
    ['Date', [...times(300, () => 'see back'), ...days(3000)], 'date'],
    ['Made', [...days(5), '2020-02-30'], 'date'],
    ['Made', [...days(5), '3/4/20'], 'date'],
    ['Made', ['25/12/2019', '26/12/2019', '27/12/2019', '12/28/2019'], 'date'],
    ['Year', ['1839', '1901', 'c. 1890', 'see back'], 'date'],
    ['Year', ['1839', '1901', '1850', 'n/a'], 'integer'],
    ['Cost', ['2.50', '14.25', 'on request'], 'real'],
    ['Cost', ['2.5', '14.25', '3.5', '12,15'], 'real'],
    ['Cost', ['1250', '1900', 'unknown'], 'integer'],
    ['N', [...times(300, () => '-'), '4', '7'], 'integer'],
    ['Width', ['30', '41', '52', '40x50'], 'integer'],
    ['Number of pages', ['120', '96', '312', 'various'], 'integer'],
    ['N', [...times(200, (at) => `${at % 9}`), '3-4'], 'integer'],
    ['N', ['n/a', '?'], 'string'],
    // Identifiers.
    ['N', [...times(200, (at) => `${at + 1}`), '12a'], 'string'],
    ['N', [...times(200, (at) => `${10_000 + (at % 9)}`), '02134'], 'string'],
    ['Inventory no', [...times(50, (at) => `${at + 1}`), 'lost'], 'string'],
    ['N', ['1999.10', '2001.25', '2002.3', 'lost'], 'string'],
    ['N', [...times(20, (at) => `${1980 + at}-11`), '2003-117'], 'string'],
    // Texts that have years in them.
    ['Title', ['1984', '1917', '1941', 'Emma'], 'string'],
    ['Credit', ['Purchased 1983', 'Presented 1922', 'Bequeathed 1940', 'Purchased 1990'], 'string'],
  ])('%# %s', async (heading, cells, type) => {
    const { schema, values } = await imported(table(heading, cells));
    expect(/type (\w+)/.exec(schema)?.[1] ?? 'string').toBe(type);
    expect(values.map((record) => Object.values(record)[1])).toEqual(cells);
  });

  test('a column that just misses it is pointed out, with the flag', async () => {
    const { notes } = await imported(table('Cost', ['1', '2', '3', 'ask', 'sold']));
    expect(notes).toMatch(
      /Cost is text, not numbers, because of "ask" \(.*in.csv:5\) and 1 other. --type Cost=integer/,
    );
  });
});

describe('the rest', () => {
  const content = table('Cost', ['7.50', '1,200.00', 'on request', '45.25', 'n/a']);

  test('is found by its words and by no range, and is listed by the import and by check', async () => {
    const { find, notes, path } = await imported(content);
    expect(await find('Cost>40')).toEqual([2, 4]);
    expect(await find('request')).toEqual([3]);
    expect(await find('Cost:request')).toEqual([3]);
    expect(notes).toMatch(/2 values are not a number: "on request" \(.*in.csv:4\), "n\/a" \(.*in.csv:6\)/);
    expect(notes).toMatch(/--missing=n\/a.*--type Cost=string/);
    expect((await problemsIn(path)).map(({ id }) => id)).toEqual([3, 5]);
  });

  test('is listed under a type that was chosen, and in a dry run', async () => {
    const { folder } = await imported(table('Cost', ['ask', 'sold']));
    const options = { type: { Cost: 'real' }, dryRun: true };
    const { notes } = await importRecords(join(folder, 'other'), join(folder, 'in.csv'), options);
    expect(notes.join()).toContain('2 values are not a number');
  });

  async function later(first, second, options = {}) {
    const { folder, path } = await imported(first);
    writeFileSync(join(folder, 'later.csv'), second ?? (await exported(path, 'csv')));
    const report = await importRecords(path, join(folder, 'later.csv'), options);
    return { ...report, costs: (await recordsIn(path)).map(({ values }) => values.Cost) };
  }

  test('survives an export that is imported again', async () => {
    expect(await later(content, undefined, { key: 'Name' })).toMatchObject({ added: 0, changed: 0, notes: [] });
  });

  test('may grow in a later import, however small', async () => {
    const { costs, notes } = await later(content, 'Name,Cost\nx,sold\n');
    expect(costs.at(-1)).toBe('sold');
    expect(notes.join()).toMatch(/1 value is not a number: "sold" \(.*later.csv:2\)/);
    expect((await later(content, 'Name,Cost\nn0,sold\n', { key: 'Name' })).costs[0]).toBe('sold');
  });

  test('comes into an attribute without mistakes only among many values that fit', async () => {
    const clean = table('Cost', ['1.5', '2']);
    expect((await later(clean, table('Cost', ['3', '4', 'sold']))).costs).toEqual(['1.5', '2', '3', '4', 'sold']);
    await expect(later(clean, table('Cost', ['ask', '4', 'sold']))).rejects.toThrow(
      /later.csv:2: Cost must be a number.*2 of 3 new values.*Nothing was imported/,
    );
    await expect(later(clean, table('Cost', ['1.5', '2o']), { key: 'Name' })).rejects.toThrow('later.csv:3');
  });
});
