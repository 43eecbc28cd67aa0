import { join } from 'node:path';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { importRecords, QdbError } from '../../src/index.js';
import { scratch } from '../support/scratch.js';

const SAMPLES = {
  csv: 'List\nTitle;Sold;Price;file\n"a ""b""\nc";3/4/2020;1.234,5;a.jpg\nTotal;;2;\n',
  json: '{"data":[{"_id":1,"a":[{"b":1.5,"c":["x",null]}],"d":{}},{"a":"y"}]}',
  jsonl: '{"_id":1,"a":[[1],[2]]}\n{"a":{"b":"x"},"":1}\n',
  rec: '%rec: A\n%key: B\n%type: C enum x y\n\nB: 1\\\n2\nC: x\n+ y\nG:\nG_H: 3\n\n%rec: D\n\nG: 4\n',
  presentation: '$NUMBER$ = "1";\nA = "x\\"" B ( C = "2" )\n$NUMBER$ = "2"; B = "y"\n',
  classic: '%0 V 1\n%1.1 x\\\ny\n%2.1.1.1 86400\n\n%0 I 2\n',
};
const edit = fc.tuple(fc.nat(), fc.nat(4), fc.constantFrom('', ...'"\\\n,;:{}[]()%#+_.01 aé\0'));

test.each(Object.entries(SAMPLES))('damaged %s is read, or refused in plain words', async (format, sample) => {
  const path = join(scratch(), 'out');
  const schema = format === 'classic' ? 'A B ( C type date )*' : undefined;
  const read = (text) => importRecords(path, Readable.from([Buffer.from(text)]), { format, schema, dryRun: true });
  expect((await read(sample)).added).toBeGreaterThan(0);
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), async (edits) => {
    let text = sample;
    for (const [at, cut, put] of edits)
      text = text.slice(0, at % sample.length) + put + text.slice((at % sample.length) + cut);
    await read(text).catch((error) => {
      expect(error, text).toBeInstanceOf(QdbError);
      expect(error.code, `${text}\n${error.message}`).toBe('data');
    });
  });
  await fc.assert(property, { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
});
