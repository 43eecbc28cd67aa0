import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { IMPORT_FORMATS } from '../../src/exchange/import-options.js';
import { importRecords } from '../../src/index.js';
import { createRelation } from '../../src/relation/writing/create.js';
import { scratch } from '../support/scratch.js';
import { exported, recordsIn } from './support.js';

/** Every mark that means something in one of the formats. */
const MARKS = [
  ...'ab7 ;|,\\"\'\n\t=+-@#%{}[]<&é京😀\x01',
  '\\\n',
  '$NUMBER$',
  '%0 V 1',
  '_x000A_',
  '+ ',
  '007',
  '1,5',
  '""',
  '```',
];
const text = fc
  .array(fc.constantFrom(...MARKS), { minLength: 1, maxLength: 6 })
  .map((parts) => parts.join('').trim())
  .filter(Boolean);
const VALUES = {
  string: text,
  integer: fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }).map(String),
  real: fc.constantFrom('1.234', '12.50', '-0.5', '3', '1e-7', '1999.10', '0.1234567890123456789', '0.0000001'),
  date: fc.constantFrom('1839', '1839-05', '-0450', '03/04/2020', 'c. 1890', '2020-12-31 22:30', 'n.d.'),
};

/** Attributes, each with its line of the Schema and its values. */
function attributes(depth) {
  const leaf = fc
    .constantFrom('string', 'string', 'integer', 'real', 'date')
    .map((type) => ({ line: `type ${type}`, value: VALUES[type] }));
  const kind =
    depth === 0
      ? leaf
      : fc.oneof(
          leaf,
          attributes(depth - 1).map(({ line, value }) => ({ line: `( ${line} )`, value })),
        );
  const label = fc.constantFrom('', '', 'verbosename "Same?"', 'verbosename "=A; b"');
  return fc.array(fc.tuple(kind, label, fc.boolean()), { minLength: 1, maxLength: 4 }).map((all) => {
    const names = ['Name', 'Größe', '題名', 'Other_one'];
    const held = all.map(([{ value }, , repeats], at) => [
      names[at],
      repeats ? fc.array(value, { minLength: 1, maxLength: 3 }) : value,
    ]);
    return {
      line: all
        .map(([{ line }, verbose, repeats], at) => `${names[at]} ${verbose} ${line}${repeats ? '*' : ''}`)
        .join('\n'),
      value: fc
        .record(Object.fromEntries(held), { requiredKeys: [] })
        .filter((record) => Object.keys(record).length > 0),
    };
  });
}

const relations = attributes(2).chain(({ line, value }) =>
  fc.tuple(fc.constant(line), fc.array(value, { maxLength: 5 })),
);
const NUMBERED = ['json', 'jsonl', 'presentation', 'classic'];
const runs = { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 25) };

test.each(IMPORT_FORMATS)('%s: export then import gives the same records', async (format) => {
  const property = fc.asyncProperty(relations, async ([schema, records]) => {
    const folder = scratch();
    const [from, to] = [join(folder, 'from'), join(folder, 'to')];
    const numbered = records.map((record, at) => ({ ...record, _id: at * 3 }));
    await createRelation(from, schema, {}, numbered);
    await importRecords(to, Readable.from([await exported(from, format)]), { format, schema });
    const back = await recordsIn(to);
    // recutils knows no exponents.
    const respelt = JSON.parse(JSON.stringify(records).replaceAll('"1e-7"', '"0.0000001"'));
    expect(back.map(({ values }) => values)).toEqual(format === 'rec' ? respelt : records);
    if (NUMBERED.includes(format)) expect(back.map(({ id }) => id)).toEqual(numbered.map(({ _id }) => _id));
  });
  await fc.assert(property, runs);
});
