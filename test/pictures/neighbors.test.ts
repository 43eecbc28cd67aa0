import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run } from '../support/scratch.js';
import { patchworks, SCHEMA, spy, watch } from './gallery.js';

test('with a table of neighbours the answers are those of a scan, through any changes', async () => {
  const schema = `${SCHEMA} *`;
  const folders = [await patchworks(30, schema), await patchworks(30, schema)];
  const [tabled, plain] = [await watch(folders[0]), await watch(folders[1])];
  const record = fc.array(fc.integer({ min: 1, max: 30 }), { minLength: 1, maxLength: 2 });
  const step = fc.record({
    changes: fc.array(fc.tuple(fc.integer({ min: 1, max: 24 }), fc.option(record)), { maxLength: 4 }),
    reindex: fc.boolean(),
  });
  const records = new Map(Array.from({ length: 16 }, (_, at) => [at + 1, [at + 1]]));
  for (const [at, { changes, reindex }] of fc.sample(step, { seed: 4, numRuns: 12 }).entries()) {
    for (const [id, pictures] of changes) pictures ? records.set(id, pictures) : records.delete(id);
    const text = [...records].map(
      ([id, pictures]) =>
        `%0 V ${id}\nTitle: ${id % 2 ? 'odd' : 'even'}\n${pictures.map((n) => `Image: pictures/${n}.png\n`).join('')}`,
    );
    for (const folder of folders) writeFileSync(join(folder, 'Stable'), text.join('\n'));
    if (at === 0 || reindex) await tabled.relation.index(at === 0 ? { neighbors: 4 } : {});
    for (const id of records.keys()) {
      for (const query of [`like(#${id})`, `odd like(#${id}, top=3)`]) {
        const ask = async ({ relation }) => {
          const { total, hits } = await relation.page(query, { limit: 2 + (id % 4) });
          return [total, hits.map((hit) => [hit.id, hit.distance])];
        };
        expect(await ask(tabled), query).toEqual(await ask(plain));
      }
    }
  }
});

test('the table spares comparisons, counts the records changed since, and can be removed', async () => {
  let comparisons = 0;
  const feature = spy();
  const counting = { ...feature, distance: (a, b) => ++comparisons && feature.distance(a, b) };
  const folder = await patchworks(30, `${SCHEMA} features "spy"`);
  const { relation, ids } = await watch(folder, { features: [counting] });
  const scanned = await ids('like(#5)', { limit: 3 });
  await relation.index({ neighbors: 4 });
  comparisons = 0;
  expect(await ids('like(#5)', { limit: 3 })).toEqual(scanned);
  expect(comparisons).toBeLessThan(8);

  writeFileSync(join(folder, 'Stable'), '\nImage: new.png\n', { flag: 'a' });
  const { neighbors, features } = (await relation.info()).pictures;
  expect(neighbors).toEqual({ each: 4, changedRecords: 1, used: true });
  expect(features).toMatchObject([{ name: 'spy', analysed: 30, changedRecords: 1 }]);
  await relation.index({ neighbors: 0 });
  expect((await relation.info()).pictures.neighbors).toBeUndefined();
  expect(readdirSync(join(folder, '.qdb/pictures/neighbors'))).toEqual([]);
});

test('qindex --neighbors makes a table that info and dump show', async () => {
  const folder = await patchworks(6);
  expect(run('qindex', [folder, '--neighbors', '2']).status).toBe(0);
  expect(run('qdb', ['info', folder]).stdout).toMatch(/^Neighbours +2 for each picture, up to date$/m);
  const [, ...nearest] = await (await watch(folder)).ranking('like(#1)', { limit: 3 });
  const listed = nearest.map(([id, distance]) => `#${id}=${distance.toFixed(4)}`).join(' ');
  expect(run('qdb', ['dump', folder, 'neighbors']).stdout.split('\n')[1]).toBe(`1\tImage\tpictures/1.png\t${listed}`);
  expect(run('qindex', [folder, '--neighbors', '5000'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('0 to 1000'),
  });
});
