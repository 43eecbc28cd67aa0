import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeFiles } from '../../support/scratch.js';
import { settle, watch, writeStable } from '../gallery.js';
import { collage, collages, cut } from './collages.js';

const PARTS = '.qdb/pictures/details';
const ROWS = '.qdb/pictures/vectors/detail-keypoints@1';

const holders = async ({ ids }, seed, words = '') =>
  ids(`${words} contains:"crop"`, { pictures: { crop: await cut(collage(seed)) } });

/** How many pictures were analysed since the last call. */
const analysed = ({ progress }) => progress.splice(0).findLast(({ task }) => task === 'Analysing pictures')?.total ?? 0;

test('the tables are built when first asked for, only for what the words allow, and by threads alike', async () => {
  const folder = await collages(26);
  const one = await watch(folder);
  await one.relation.index();
  expect(existsSync(join(folder, ROWS))).toBe(false);
  expect(await holders(one, 3, 'odd')).toEqual([3]);
  expect(analysed(one)).toBe(13);
  expect(await holders(one, 4)).toEqual([4]);
  expect(analysed(one)).toBe(13);
  const other = await watch(folder);
  expect(await holders(other, 3)).toEqual([3]);
  expect(analysed(other)).toBe(0);
});

test('they follow added, removed and replaced pictures, in a few parts, for every reader', async () => {
  const folder = await collages(9);
  const readers = [await watch(folder), await watch(folder)];
  for (let count = 1; count <= 9; count++) {
    writeStable(
      folder,
      Array.from({ length: count }, (_, at) => `Image: ${at + 1}.png`),
    );
    expect(await holders(readers[count % 2], count)).toEqual([count]);
    expect(await holders(readers[1 - (count % 2)], count >> 1 || 1)).toEqual([count >> 1 || 1]);
  }
  expect(readdirSync(join(folder, PARTS)).length).toBeLessThanOrEqual(3);
  writeStable(folder, ['Image: 2.png', 'Image: 3.png']);
  expect([await holders(readers[0], 1), await holders(readers[0], 2)]).toEqual([[], [1]]);
  writeFiles(folder, { '3.png': await collage(30) });
  await settle();
  await readers[0].relation.index();
  analysed(readers[1]);
  expect([await holders(readers[1], 3), await holders(readers[1], 30)]).toEqual([[], [2]]);
  expect(analysed(readers[1])).toBe(0);
  await readers[0].relation.index({ full: true });
  expect(readdirSync(join(folder, PARTS))).toHaveLength(1);
  expect(await holders(readers[1], 30)).toEqual([2]);
});

test.each([PARTS, ROWS])('%s is built again when it is damaged, cut short or gone', async (table) => {
  const folder = await collages(3);
  const first = await watch(folder);
  expect(await holders(first, 2)).toEqual([2]);
  const spoil = (path) =>
    writeFileSync(
      path,
      readFileSync(path).map((byte, at, all) => (at < 0.95 * all.length ? ~byte : byte)),
    );
  for (const harm of [spoil, (path) => writeFileSync(path, 'short'), rmSync]) {
    for (const name of readdirSync(join(folder, table))) harm(join(folder, table, name));
    expect(await holders(await watch(folder), 2)).toEqual([2]);
    expect(await holders(first, 3)).toEqual([3]);
  }
});
