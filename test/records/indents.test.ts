import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputReader } from '../../src/records/input.js';
import { parseEntries } from '../../src/records/parse-records.js';
import { patchRecord } from '../../src/records/patch.js';
import { textValuesOf } from '../../src/records/values.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { runs } from '../support/runs.js';
import { run, scratch } from '../support/scratch.js';

const SCHEMA = 'Title* Maker ( Name* Year* Life ( Year* )* )* Year*';
const recordsIn = (folder) => JSON.parse(run('qdb', ['search', folder, '', '--format', 'json']).stdout);

test.each([
  ['a group', 'Maker:\n  Name: Ann\n', { Maker: [{ Name: ['Ann'] }] }],
  ['an unknown group', 'Shelf:\n', {}],
])('removing a line does not let an indented one fall into %s above it', (_, above, values) => {
  const folder = scratch({ Schema: SCHEMA, Stable: `%0 V 1\n${above}Title: Dusk\n  Year: 1900\n` });
  expect(run('qdb', ['set', folder, '#1', 'Title=']).status).toBe(0);
  expect(recordsIn(folder)).toEqual([{ _id: 1, ...values, Year: ['1900'] }]);
});

test('nor does leaving out a blank line of a new record', () => {
  const folder = scratch({ Schema: SCHEMA });
  expect(run('qdb', ['add', folder], { input: 'Maker:\n  Name: Ann\nTitle:\n  Year: 1900\n' }).status).toBe(0);
  expect(recordsIn(folder)).toEqual([{ _id: 1, Maker: [{ Name: ['Ann'] }], Year: ['1900'] }]);
});

test('however a record is indented, a change gives the values asked for and alters no others', () => {
  const schema = parseSchema(SCHEMA);
  const line = fc.tuple(
    fc.constantFrom('', '', ' ', '  ', '    ', '\t'),
    fc.constantFrom(
      ...'Title: a|Title:|Year: b|Name: a|Maker:|Maker:|Maker: a|Life:|Old:|Old: a|# a|stray|+ a'.split('|'),
    ),
  );
  const some = (item) => fc.array(item, { maxLength: 2 });
  const texts = some(fc.constantFrom('a', 'b', 'c'));
  const maker = fc.record({ Name: texts, Year: texts, Life: some(fc.record({ Year: texts })) });
  const change = fc.record({ Title: texts, Maker: some(maker), Year: texts }, { requiredKeys: [] });
  const property = fc.property(fc.array(line, { maxLength: 12, size: 'max' }), change, (lines, input) => {
    const bytes = Buffer.from(`%0 V 1\n${lines.map((parts) => `${parts.join('')}\n`).join('')}`);
    const [entry] = parseEntries(schema, bytes);
    const changes = new InputReader(schema).named(input);
    const expected = [
      ...entry.fields.filter(({ attribute }) => !changes.has(attribute)),
      ...[...changes.values()].flat(),
    ];
    const [patched] = parseEntries(schema, Buffer.from(patchRecord(bytes, entry, changes)));
    expect(textValuesOf(patched.fields)).toEqual(textValuesOf(expected));
  });
  fc.assert(property, runs(2000));
});
