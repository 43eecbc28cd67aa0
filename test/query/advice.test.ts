import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportRecords, makeReport } from '../../src/index.js';
import { relationOf, titled } from '../support/relations.js';

const priced = (schema, files) =>
  relationOf(
    schema,
    ['5.50', '45', 'ask', '120', 'ask'].map((price) => `Price: ${price}`),
    files,
  );
const drain = async (items) => {
  for await (const _ of items);
};

describe('a range', () => {
  test.each([
    ['Price>40', 'Price=real'],
    ['not Price:1..50', 'Price=real'],
    ['40..50', 'Price=real'],
    ['Price:40-50', 'Price=real'],
  ])('over text, as in %s, gives the command that types it', async (query, flag) => {
    const { relation } = await priced('Title\nPrice');
    const { warnings } = await relation.page(query);
    expect(warnings).toEqual([expect.stringMatching(`^Price is text, .*qdb schemamod .* --type ${flag}$`)]);
  });

  test.each([
    ['1900..1950', [1], 'passes over its dates'],
    ['Loan>1900', [1, 2], 'passes over its dates'],
    ['Loan:1900-1950', [1], 'finds those words'],
  ])('that finds typed values, as %s does, names the text that lacks a type', async (query, hits, does) => {
    const loan = (no, year, due) =>
      `No: ${no}\nCredit: Presented ${year}\nLoan:\n  Year: ${year}\n  Due: ${due}\n  To: Ann`;
    const { relation, find, warnings } = await relationOf('No unique\nCredit\nLoan ( Year type integer Due To )', [
      loan(1901, 1920, 'c. 1890'),
      loan(1902, 1960, 'May 1930'),
    ]);
    expect(await find(query)).toEqual(hits);
    expect(warnings).toEqual([expect.stringMatching(`^Loan.Due is text, .* ${does}.* --type Loan.Due=date$`)]);
    expect((await relation.page('Year:1900..1950')).warnings).toEqual([]);
  });

  test('of words, and a span of years in a title, give no warning', async () => {
    const { find, warnings } = await titled('The war of 1914-1918', 'Boats');
    expect([await find('Title:a..c'), await find('Title:1914-1918')]).toEqual([[2], [1]]);
    expect(warnings).toEqual([]);
  });

  test('counts the values that it cannot judge, in live records alone', async () => {
    const whole = await priced('Price type real');
    expect((await whole.relation.page('Price>40')).warnings).toEqual([
      expect.stringContaining('could not judge 2 values of Price, such as "ask"'),
    ]);
    expect((await whole.relation.page('Price:45')).warnings).toEqual([]);
    await whole.relation.delete(3);
    expect((await whole.relation.page('Price>40 Price<50')).warnings).toEqual([expect.stringContaining(' 1 value ')]);
    await whole.relation.change(5, { Price: 3 });
    expect((await whole.relation.page('Price>40')).warnings).toEqual([]);
  });

  test.each([
    ['search', (relation, query, options) => relation.search(query, options)],
    ['count', (relation, query, options) => relation.count(query, options)],
    ['stream', (relation, query, options) => drain(relation.stream(query, options))],
    ['facet', (relation, query, options) => relation.facet(query, 'Price', options)],
    ['explain', (relation, query, options) => relation.explain(query, options)],
    ['changeAll', (relation, query, options) => relation.changeAll(query, ['Title=dear'], options)],
    ['deleteAll', (relation, query, options) => relation.deleteAll(query, { ...options, dryRun: true })],
    ['an export', (relation, query, options) => drain(exportRecords(relation, 'csv', { ...options, query }))],
    ['a report', (relation, query, options) => drain(makeReport(relation, 'list', { ...options, query }))],
  ])("warns once in %s, to the call's listener or else the relation's", async (_, call) => {
    const { relation, warnings } = await priced('Title\nPrice');
    const own = [];
    await call(relation, 'Price>40', { onWarning: (message) => own.push(message) });
    expect([own, warnings]).toEqual([[expect.stringContaining('Price is text')], []]);
    await call(relation, 'Price>40', {});
    expect(warnings).toEqual(own);
  });

  test('warns once though a damaged index makes the query run again', async () => {
    const { relation, folder, warnings } = await priced('Price');
    await relation.count();
    relation.close();
    const segment = join(folder, '.qdb/words', readdirSync(join(folder, '.qdb/words'))[0]);
    const bytes = readFileSync(segment);
    // The first array says where each record lies, so it is read only after the query has been judged.
    bytes[0] ^= 1;
    writeFileSync(segment, bytes);
    expect(await relation.search('Price>40')).toHaveLength(5);
    expect(existsSync(segment)).toBe(false);
    expect(warnings).toHaveLength(1);
  });
});

describe('did you mean', () => {
  const RECORDS = [
    'Title: Coat\nMaker: Boit',
    'Title: Boat at Sète',
    'Title: A boat and a boot\nCode: ab 1234',
    'Title: Boat in harbour\nNote: goat',
    'Title: Boot\nCode: old quay',
  ];
  const catalog = () => relationOf('Title\nMaker\nCode separators ""\nNote exclude', RECORDS);
  const offered = async (relation, query) => (await relation.page(query)).suggestions.map((one) => one.query);

  test('gives the nearest words, the commoner first, with their counts', async () => {
    const { relation, warnings } = await catalog();
    expect((await relation.page('Boet')).suggestions).toEqual([
      { typed: 'Boet', word: 'boat', count: 3, query: 'boat' },
      { typed: 'Boet', word: 'boot', count: 2, query: 'boot' },
      { typed: 'Boet', word: 'boit', count: 1, query: 'boit' },
    ]);
    expect(warnings).toEqual(['Nothing matches "Boet". Did you mean "boat" or "boot" or "boit"?']);
  });

  test.each([
    ['Maker:boet', ['Maker:boit']],
    ['Maker:boat', ['Maker:boit']],
    ['Title=coot', ['Title=boot', 'Title=coat']],
    ['Title:("boat in harbr")', ['Title:("boat in harbour")']],
    ['Code:oldquay', ['Code:"old quay"']],
    ['seta', ['sète']],
    ['annd', ['"and"']],
    ['boatt harbor', ['boat harbour', 'boat harbour']],
    ['goatt', ['boat', 'coat']],
    ['boet or coat', []],
    ['coat harbour', []],
    ['coat harbour -boet', []],
    ['Code:"ab 1235"', []],
    ['zzzzzz', []],
  ])('for %s offers %j', async (query, expected) => {
    const { relation } = await catalog();
    expect(await offered(relation, query)).toEqual(expected);
    for (const other of expected) expect(await relation.count(other), other).toBeGreaterThan(0);
  });

  test('knows no word of a record that is gone, and can be turned off', async () => {
    const { relation } = await catalog();
    expect((await relation.page('harbor', { suggest: false })).suggestions).toEqual([]);
    await relation.change(4, { Title: 'Arbour' });
    expect(await offered(relation, 'harbor')).toEqual(['arbour']);
    expect(await offered(relation, 'harbour')).toEqual(['arbour']);
  });
});
