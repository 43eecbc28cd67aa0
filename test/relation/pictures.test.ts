import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { paint, patchworks, SCHEMA, spy, stable, watch } from '../pictures/gallery.js';
import { run, scratch } from '../support/scratch.js';

test('a sample takes one picture of each kind, the commonest kind first', async () => {
  const colors = ['#f00', '#f11', '#e00', '#e11', '#f01', '#00f', '#11f', '#0c0', '#1c1'];
  const folder = scratch({
    Schema: SCHEMA,
    Stable: stable([
      ...colors.map((_, at) => `Title: ${at < 5 ? 'warm' : 'cool'}\nImage: ${at}.png`),
      'Title: none',
      'Image: gone.png',
    ]),
    ...Object.fromEntries(await Promise.all(colors.map(async (color, at) => [`${at}.png`, await paint(color)]))),
  });
  const { relation } = await watch(folder);
  const kinds = async (...asked) => (await relation.sample(...asked)).toArray().map((id) => 'rrrrrbbgg'[id - 1]);
  expect((await kinds('', { limit: 3 })).join('')).toMatch(/^r(bg|gb)$/);
  expect((await kinds('cool', { limit: 2 })).sort()).toEqual(['b', 'g']);
  expect(await kinds()).toHaveLength(9);

  const sheet = join(folder, 'sample.png');
  const { stdout } = run('qdb', ['sample', folder, '-n', '3', '--format', 'numbers', '--sheet', sheet]);
  expect([stdout, existsSync(sheet)]).toEqual([
    `${(await relation.sample('', { limit: 3 })).toArray().join(' ')}\n`,
    true,
  ]);
  expect(run('qdb', ['sample', scratch({ Schema: 'Title' })]).stderr).toContain('"type image"');
});

test('info and dump tell what is analysed, and analyse nothing', async () => {
  const folder = await patchworks(6, `${SCHEMA} features "spy"`);
  const feature = spy();
  const { relation, ids, ranking } = await watch(folder, { features: [feature] });
  const dump = async (what) => {
    const rows = [];
    for await (const line of relation.dump(what)) rows.push(line.split('\t'));
    return rows.slice(1);
  };
  const [, [, near], [, far]] = await ranking('odd like(#1)');
  const { pictures } = await relation.info();
  expect(pictures).toMatchObject({ pictures: 6, regions: 0, unreadable: 0 });
  expect(pictures.features).toMatchObject([{ name: 'spy', kept: true, weight: 1, analysed: 3, changedRecords: 3 }]);
  expect(pictures.features[0].distances.least).toBeLessThanOrEqual(near);
  expect(pictures.features[0].distances.greatest).toBeGreaterThanOrEqual(far);
  expect((await dump('pictures')).map((row) => row[3]).join()).toBe('sound,waiting,sound,waiting,sound,waiting');
  expect((await dump('spy')).map(([id]) => id)).toEqual(['1', '3', '5']);
  expect(feature.calls).toBe(3);
  await ids('like(#1)');
  expect((await relation.info()).pictures.features[0].changedRecords).toBe(0);
});

test("a record's feature data is that of its picture from memory", async () => {
  const folder = await patchworks(2);
  const { relation } = await watch(folder);
  const [fromMemory] = await relation.featureData(readFileSync(join(folder, 'pictures/2.png')));
  const kept = (await relation.features()).filter(({ kept }) => kept).map(({ name }) => name);
  expect(Object.keys(fromMemory.vectors).sort()).toEqual(kept.sort());
  expect(await relation.featureData(2)).toEqual([{ attribute: 'Image', value: 'pictures/2.png', ...fromMemory }]);
  await expect(relation.featureData(9)).rejects.toThrow('There is no record 9');
  await expect(relation.featureData(1, ['colour'])).rejects.toThrow('Unknown feature "colour"');
});

test('a query that needs no analysis does not wait for one, and closing ends the analysis', async () => {
  const stuck = { ...spy(), extract: () => new Promise((resolve) => setTimeout(resolve, 100, [1])) };
  const { relation, ids, progress } = await watch(await patchworks(60), { features: [stuck] });
  await relation.index();
  progress.length = 0;
  const slow = ids('like(#1, spy)').catch((error) => error.message);
  await expect.poll(() => progress.at(-1)?.total, { interval: 5, timeout: 20_000 }).toBe(59);
  expect(await ids('like(#2)')).toHaveLength(60);
  expect(progress.at(-1).done).toBeLessThan(59);
  relation.close();
  expect(await slow).toContain('was closed');
  expect(await ids('like(#2)')).toHaveLength(60);
});
