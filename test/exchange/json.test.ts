import { join } from 'node:path';
import { expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { exported, imported } from './support.js';

const json = (content, options = {}) => imported(content, { file: 'in.json', ...options });
const TWO = [{ title: 'Quay' }, { title: 'Dusk' }];

test('objects become groups, and arrays repeats', async () => {
  const record = {
    title: 'Quay',
    size: { h: 2.5 },
    tags: ['sea'],
    people: [{ name: 'Ann', born: 1801, roles: ['a', 'b'] }],
  };
  const { schema, path } = await json(JSON.stringify([record]));
  expect(schema).toBe('title\nsize (\n  h type real\n)\ntags*\npeople (\n  name\n  born type integer\n  roles*\n)*\n');
  expect(JSON.parse(await exported(path, 'json'))).toEqual([{ _id: 1, ...record }]);
});

test('numbers keep every digit, and text stays text', async () => {
  const line = '{"_id":7,"a":9007199254740993,"b":12.50,"c":"1839"}\n';
  expect(String(await exported((await json(line, { file: 'in.jsonl' })).path, 'jsonl'))).toBe(line);
});

test.each([
  ['JSON Lines in a .json file', '{"title":"Quay"}\n\n{"title":"Dusk"}'],
  ['comments and trailing commas', '// list [\n[{"title":"Quay",}, /* } */ {"title":"Dusk"},]'],
  ["a service's answer", JSON.stringify({ info: { total: 2 }, data: TWO })],
  ['an answer two deep', JSON.stringify({ response: { found: 2, docs: TWO } })],
  ['an answer with larger extras', JSON.stringify({ data: TWO, included: [...TWO, ...TWO] })],
  ['a SPARQL result', JSON.stringify({ head: { vars: ['title'] }, results: { bindings: TWO } })],
  ['rows under columns', '{"columns":["title"],"index":[0,1],"data":[["Quay"],["Dusk"]]}'],
  ['a Socrata download', '{"meta":{"view":{"columns":[{"id":1,"name":"title"}]}},"data":[["Quay"],["Dusk"]]}'],
  ['a list of rows', '[["title"],["Quay"],["Dusk"]]'],
])('%s gives its records', async (_, content) => {
  expect((await json(content)).values).toEqual(TWO);
});

test.each([
  '{"title":["Quay","Dusk"],"year":[null,1839]}',
  '{"title":{"0":"Quay","1":"Dusk"},"year":{"0":null,"1":1839}}',
])('the columns in %s make records', async (content) => {
  expect((await json(content)).values).toEqual([{ title: 'Quay' }, { title: 'Dusk', year: '1839' }]);
  expect((await json(content, { table: '' })).added).toBe(1);
});

test('an object of records keeps their keys', async () => {
  expect((await json('{"a1":{"title":"Quay"},"a2":{"title":"Dusk"}}')).values).toEqual([
    { Key: 'a1', title: 'Quay' },
    { Key: 'a2', title: 'Dusk' },
  ]);
});

test('one record with a list in it is not taken for a wrapper', async () => {
  const record = { title: 'A long title for a picture', people: [{ name: 'Ann' }, { name: 'Bob' }] };
  expect((await json(JSON.stringify(record))).values).toEqual([record]);
  expect((await json(JSON.stringify(record), { table: 'people' })).values).toEqual(record.people);
});

test('a file for each record makes one relation', async () => {
  const folder = scratch({ 'a/1.json': '{"title":"Quay"}', 'b/2.json': '{"title":"Dusk","year":1839}' });
  expect(await importRecords(join(folder, 'out'), join(folder, '**/*.json'))).toMatchObject({ added: 2 });
});

test('no value is lost to a changing shape, a repeated key or a list of lists', async () => {
  const { values } = await json(
    '[{"by":"Ann","x":1,"X":2,"k":"a","k":"b"},{"by":{"name":"Bob"},"at":[[1,2],[3]],"n":NaN}]',
  );
  expect(values).toEqual([
    { by: { Value: 'Ann' }, x: '1', X2: '2', k: ['a', 'b'] },
    { by: { name: 'Bob' }, at: [{ Value: ['1', '2'] }, { Value: ['3'] }] },
  ]);
});

test('an _id that is no record number is an attribute', async () => {
  expect((await json('[{"_id":"5f3a","constructor":"x"}]')).values).toEqual([{ Id: '5f3a', constructor: 'x' }]);
});

test('a file on one long line is read across its pieces', async () => {
  const records = Array.from({ length: 9000 }, (_, at) => ({ title: `"}] \\ é 京 ${'/'.repeat(at % 50)}${at}` }));
  expect((await json(JSON.stringify({ items: records }))).values).toEqual(records);
});

test.each([
  ['[\n{"a":1},\n{"a":1 "b":2}]', 'in.json:3: This is not JSON: comma expected'],
  ['[\n{"a":1},\n{"a":', 'in.json:3: The file ends before'],
  ['[\n{"a":1},\n"stray"]', 'in.json:3: A record was expected'],
  ['[\n{"a":1},\n[2]]', 'in.json:3: A record was expected'],
  ['{"a":1}\noops\n{"a":2}', 'in.json:2: A record was expected'],
  ['{"a":1}\n{"a":2\n{"a":3}\n', 'in.json:2:'],
  ['[{"a":"\\ud83d"}]', 'in.json:1: a holds half of a character'],
  ['['.repeat(100_000), 'nested too deep'],
  [`${'{"a":'.repeat(40)}1${'}'.repeat(40)}`, '32 deep'],
])('bad JSON %# is refused with its line', async (content, message) => {
  await expect(json(content)).rejects.toThrow(message);
});

test.each([
  ['@context', '@graph'],
  ['meta', 'results'],
  ['@context', 'works'],
])('one record beside a long %s is read as several in %s are', async (envelope, list) => {
  const about = Object.fromEntries(Array.from({ length: 30 }, (_, at) => [`term${at}`, `https://example.org/${at}`]));
  for (const items of [[{ title: 'Weir' }], [{ title: 'Weir' }, { title: 'Lock' }]]) {
    const content = JSON.stringify({ [envelope]: about, [list]: items, version: '2' });
    expect((await imported(content, { file: 'in.json' })).values).toEqual(items);
  }
});
