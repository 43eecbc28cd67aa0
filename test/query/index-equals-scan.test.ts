import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { queriesOf, recordsOf, recordText, schemas, schemaText } from './scan-model.js';

const RUNS = runs(40, 17);

/** Fills a block with a few records, so that an edit leaves several segments, partly dead. */
const PADDING = `# ${'-'.repeat(12_000)}\n`;
/** Enough copies of the records for the index to treat their words as common. */
const COPIES = 4;

const cases = schemas.chain((attributes) => {
  const record = recordsOf(attributes);
  const edit = fc.record({ id: fc.integer({ min: 1, max: 24 }), to: fc.option(record), pending: fc.boolean() });
  return fc.record({
    attributes: fc.constant(attributes),
    records: fc.array(record, { minLength: 12, maxLength: 20 }),
    rounds: fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 2, maxLength: 3 }),
    queries: fc.array(queriesOf(attributes), { minLength: 15, maxLength: 15 }),
  });
});

test('on random Schemas, records, edits and queries, the index answers what a plain scan answers', async () => {
  let telling = 0;
  const property = fc.asyncProperty(cases, async ({ attributes, records, rounds, queries }) => {
    const folder = scratch({ Schema: schemaText(attributes) });
    const relation = await Relation.open(folder);
    const stable = new Map(
      Array(COPIES)
        .fill(records)
        .flat()
        .map((record, at) => [at + 1, record]),
    );
    const changes = new Map();
    const textOf = (id, record) => (record ? `%0 V ${id}\n${recordText(record)}` : `%0 I ${id}\n`);
    for (const edits of rounds) {
      for (const { id, to, pending } of edits) {
        (pending ? changes : stable).set(id, to);
        if (pending) writeFiles(folder, { [`Changes/${id}`]: textOf(id, to) });
      }
      writeFiles(folder, {
        Stable: [...stable].map(([id, record]) => textOf(id, record) + (id < 20 ? PADDING : '')).join('\n'),
      });
      const all = [...new Map([...stable, ...changes])].filter(([, record]) => record).sort(([a], [b]) => a - b);
      for (const { text, test } of queries) {
        const scanned = all.filter(([, record]) => test(record)).map(([id]) => id);
        expect((await relation.keys(text)).toArray(), text).toEqual(scanned);
        if (scanned.length > 0 && scanned.length < all.length) telling++;
      }
    }
    relation.close();
  });
  await fc.assert(property, { ...RUNS, endOnFailure: true });
  expect(telling).toBeGreaterThan(RUNS.numRuns * 10);
}, 3_600_000);
