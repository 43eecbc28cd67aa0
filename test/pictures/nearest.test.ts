// Summaries and shortlists change how many pictures are measured, and never an answer.
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { loadHashing } from '../../src/base/hashing.js';
import { Kernel } from '../../src/pictures/kernel/kernel.js';
import { Chunk } from '../../src/pictures/tables/chunk.js';
import { KeyedTable } from '../../src/pictures/tables/keyed-table.js';
import { chooseGrouping, summarize } from '../../src/pictures/tables/summary.js';
import { DiskCache } from '../../src/store/disk-cache.js';
import { realFileSystem } from '../../src/store/file-system.js';
import { openPublished, publish } from '../publish/support.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';
import { patchwork, stable, watch } from './gallery.js';

beforeAll(loadHashing);

const bytes = (length) => fc.uint8Array({ minLength: length, maxLength: length });
const differences = (a, b) => a.reduce((sum, byte, at) => sum + Math.abs(byte - b[at]), 0);

function boundsOf(kernel, rows, target) {
  const grouping = chooseGrouping(Buffer.concat(rows), target.length);
  const summaries = summarize(grouping, Buffer.concat(rows));
  const address = kernel.allocate(summaries.length);
  kernel.view(address, summaries.length).set(summaries);
  const bounds = kernel.room('bounds', rows.length);
  kernel.boundRows(summarize(grouping, target), grouping.step, address, bounds);
  return [...bounds];
}

test('a bound is never above the distance, by either kernel', () => {
  const [simd, plain] = [new Kernel(), new Kernel({ simd: false })];
  // Rows that are nearly alike, or alike in all their bytes, leave a bound the least room for a mistake.
  const row = fc.oneof(
    bytes(64),
    fc.nat(255).map((level) => new Uint8Array(64).fill(level)),
    fc.uint8Array({ minLength: 64, maxLength: 64, max: 1 }),
  );
  const property = fc.property(fc.array(row, { minLength: 1, maxLength: 30 }), row, (rows, other) => {
    for (const target of [other, rows[0].map((byte) => Math.min(255, byte + 1))]) {
      const bounds = boundsOf(simd, rows, target);
      expect(bounds).toEqual(boundsOf(plain, rows, target));
      for (const [at, bound] of bounds.entries()) expect(bound).toBeLessThanOrEqual(differences(rows[at], target));
    }
  });
  fc.assert(property, runs(60));
});

test('bytes that rise and fall together, or against each other, lose nothing in a summary', () => {
  const rows = fc
    .sample(fc.uint8Array({ minLength: 32, maxLength: 32, max: 20 }), { seed: 1, numRuns: 200, unbiased: true })
    .map((free) => Uint8Array.of(...free, ...free.toReversed(), ...free.map((byte) => 200 - byte)));
  expect(boundsOf(new Kernel(), rows, rows[0])).toEqual(rows.map((row) => differences(row, rows[0])));
});

test('tidying gives summaries to the chunks of an earlier version, and keeps their rows', () => {
  const cache = new DiskCache(scratch(), realFileSystem);
  const rowOf = (key) => Uint8Array.from({ length: 64 }, (_, at) => Number(key) * at);
  const earlier = new KeyedTable(cache, 'table');
  for (let key = 1n; key <= 1100n; key++) earlier.add(key, rowOf(key));
  earlier.save();
  const table = new KeyedTable(cache, 'table', { withSummaries: true });
  expect(table.chunks.map(({ grouping }) => grouping)).toEqual([undefined]);
  table.compact();
  expect(table.chunks.map(({ rows, grouping }) => [rows, grouping?.groups.length])).toEqual([[1100, 64]]);
  expect(table.get(777n)).toEqual(rowOf(777n));
});

const PICTURES = 120;
const picture = fc.integer({ min: 1, max: PICTURES });
const box = fc.tuple(fc.nat(15), fc.nat(15), fc.integer({ min: 8, max: 16 }), fc.integer({ min: 8, max: 16 }));
const record = fc
  .tuple(fc.nat(2), fc.nat(40), fc.array(picture, { maxLength: 3 }), fc.array(box, { minLength: 3, maxLength: 6 }))
  .map(([common, rare, pictures, boxes]) =>
    [
      `Title: c${common} r${rare}`,
      ...pictures.map((n) => `Image: pictures/${n}.png`),
      ...(pictures.length > 0 ? boxes.map((one) => `Part: spot ${one}`) : []),
    ].join('\n'),
  );

const question = fc.record({
  words: fc.constantFrom('', '', 'c1 and', 'not c2 and', 'r7 and'),
  attribute: fc.constantFrom('', 'Part:'),
  term: fc.oneof(
    fc.constantFrom('color(red, average', 'draw("D4,4:R0,0,2,4,0,0,255"'),
    ...['', ', texture', ', layout', ', histogram=.7, average=.01, edges=30'].map((weights) =>
      fc.integer({ min: 1, max: 5 }).map((id) => `like(#${id}${weights}`),
    ),
  ),
  count: fc.integer({ min: 1, max: 16 }),
});

async function expectLikeWholeRanking(relation, { words, attribute, term, count }) {
  const page = async (query, limit) => {
    const { hits, total } = await relation.page(query, { limit });
    return { total, hits: hits.map(({ id, distance, picture, box }) => [id, distance, picture, box]) };
  };
  const whole = await relation.keys(`${words} ${attribute}${term})`, { limit: Infinity });
  const ranking = whole.toArray().map((id) => [id, whole.distance(id)]);
  const few = await page(`${words} ${attribute}${term})`, count);
  expect([few.total, few.hits.map((hit) => hit.slice(0, 2))]).toEqual([whole.size, ranking.slice(0, count)]);
  if (words) return;
  expect((await page(`${attribute}${term}, top=${count})`, Infinity)).hits).toEqual(few.hits);
  const within = ranking[count >> 1][1];
  const bounded = await page(`${attribute}${term}, top=${count}, within=${within.toFixed(14)})`, Infinity);
  expect(bounded.hits).toEqual(few.hits.filter(([, distance]) => distance <= within));
}

test('the nearest few are the start of the whole ranking: from disk or memory, after edits, in public and on a site', async () => {
  const records = fc.sample(record, { seed: 3, numRuns: 380, unbiased: true });
  for (const n of [1, 2, 3, 4, 5]) records[n - 1] = `Title: c0\nImage: pictures/${n}.png`;
  const files = Array.from({ length: PICTURES }, async (_, at) => [`all/pictures/${at + 1}.png`, await patchwork(at)]);
  const top = scratch({
    'all/Schema': 'Public = "not r3"\nTitle Image type image * Part type region *\n',
    'all/Stable': stable(records),
    ...Object.fromEntries(await Promise.all(files)),
  });
  const folder = join(top, 'all');
  const { relation } = await watch(folder);
  await relation.index();
  const summariesRead = vi.spyOn(Chunk.prototype, 'readSummaries');
  onTestFinished(() => summariesRead.mockRestore());
  const holdsIn = (open, numRuns) =>
    fc.assert(
      fc.asyncProperty(question, async (asked) => expectLikeWholeRanking(await open(), asked)),
      runs(numRuns),
    );

  await holdsIn(() => relation, 40);
  expect(summariesRead).toHaveBeenCalled();
  const [changed, added] = fc.sample(record, { seed: 4, numRuns: 2, unbiased: true });
  writeFiles(folder, {
    'Changes/9': `%0 V 9\n${changed}\n`,
    'Additions/381': `%0 V 381\n${added}\nImage: pictures/1.png\nImage: pictures/gone.png\n`,
    'Additions/382': '%0 V 382\nImage: pictures/1.png\nPart: most 0,0,31,32\n',
  });
  await holdsIn(() => relation, 30);
  // A relation's first search reads from the disk.
  const reading = { page: async (...asked) => (await watch(folder)).relation.page(...asked) };
  await holdsIn(() => ({ ...reading, keys: (...asked) => relation.keys(...asked) }), 15);
  const view = (await watch(folder, { public: true })).relation;
  await holdsIn(() => view, 15);
  publish(top, 'all', '-o', 'site');
  const visiting = { page: async (...asked) => (await openPublished(join(top, 'site'), 'all')).page(...asked) };
  await holdsIn(() => ({ ...visiting, keys: (...asked) => view.keys(...asked) }), 8);
}, 180_000);
