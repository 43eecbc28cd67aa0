import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { countPages } from '../../src/pictures/decode/tiff-pages.js';
import { run, scratch } from '../support/scratch.js';
import { paint, patchwork, settle, spy, stable, watch } from './gallery.js';
import { DAMAGED, REDUCED, tiffOf } from './tiffs.js';

const plain = async (colour, side, tags) => ({ picture: await paint(colour, [], side), tags });
const pagesOf = async (...pages) => tiffOf(await Promise.all(pages));

/** Record 1 has a picture, an album of three pages between a thumbnail and a reduced copy, and one more picture. */
async function archive(more = {}) {
  const folder = scratch({
    Schema: 'Title Image type image *',
    Stable: stable(['Title: album\nImage: a.png\nImage: album.tif\nImage: z.png', 'Title: loose\nImage: loose.png']),
    'a.png': await paint('white'),
    'z.png': await paint('black'),
    'loose.png': await paint('teal'),
    'album.tif': await pagesOf(
      plain('yellow', 16, REDUCED),
      plain('red', 100),
      plain('fuchsia', 50, REDUCED),
      plain('lime', 60),
      plain('blue', 140),
    ),
    ...more,
  });
  await settle();
  return folder;
}

const first = async (relation, query, options) => {
  const [{ id, picture, page, distance }] = await relation.search(query, options);
  return { id, picture, page, isExact: distance < 0.01 };
};

test('each page is searched and shown, reduced copies are not, and pictures keep their numbers', async () => {
  const folder = await archive();
  const { relation, warnings } = await watch(folder);
  for (const [query, picture, page] of [
    ['album and color(red, average)', 2, 1],
    ['color(lime, average)', 2, 2],
    ['color(blue, average)', 2, 3],
    ['like(#1.3)', 3, undefined],
    ['like(#1.2)', 2, 1],
    ['like(#1.2, page=3)', 2, 3],
    ['like(#1.2, page=3, box="110,110,30,30")', 2, 3],
    ['like("album.tif", page=2)', 2, 2],
  ]) {
    expect(await first(relation, query), query).toEqual({ id: 1, picture, page, isExact: true });
  }
  expect(await relation.count('color(yellow, average, within=.05) or color(fuchsia, average, within=.05)')).toBe(0);
  expect((await relation.info()).pictures).toMatchObject({ pictures: 4, laterPages: 2, regions: 0, unreadable: 0 });
  expect(warnings).toEqual([]);

  const record = await relation.get(1);
  const { webp, original } = await relation.thumbnail(record, { picture: 2, page: 3 });
  expect(original).toEqual({ width: 140, height: 140 });
  expect((await sharp(webp).stats()).dominant).toEqual({ r: 8, g: 8, b: 248 });
  const noPage = 'album.tif, page 4: no such page. The file has 3 pages.';
  await expect(relation.thumbnail(record, { picture: 2, page: 4 })).rejects.toThrow(noPage);
  await expect(relation.search('like(#1.2, page=4)')).rejects.toThrow(noPage);
  await expect(relation.search('like(#2, page=2)')).rejects.toThrow('The file has 1 page.');
  await expect(relation.search('like(#1, page=0)')).rejects.toThrow('page= takes a whole number');

  const sheet = join(scratch({}), 'sheet.png');
  run('qdb', ['search', folder, 'color(lime)', '--limit', '1', '--sheet', sheet]);
  const middle = await sharp(sheet).extract({ left: 120, top: 180, width: 1, height: 1 }).raw().toBuffer();
  expect([...middle]).toEqual([0, 255, 0]);
  const report = run('qdb', ['report', folder, 'color(lime)', '--limit', '1', '--template', 'list']).stdout;
  const [, shown] = /data:image\/jpeg;base64,([^"]+)/.exec(report);
  expect((await sharp(Buffer.from(shown, 'base64')).stats()).dominant).toEqual({ r: 8, g: 248, b: 8 });
});

test('pages are analysed once, outlive a move, and follow a file that is replaced', async () => {
  const folder = await archive();
  const feature = spy();
  const open = async () => (await watch(folder, { features: [feature] })).relation;
  await (await open()).search('like(#2, spy)');
  expect(feature.calls).toBe(6);

  renameSync(join(folder, 'album.tif'), join(folder, 'moved.tif'));
  const relation = await open();
  expect(await first(relation, 'color(blue, average)')).toMatchObject({ page: 3, isExact: true });
  expect(await relation.relink()).toMatchObject([{ value: 'album.tif', mended: 'moved.tif' }]);
  expect(await first(relation, 'like(#1.2, page=2, spy, average)')).toMatchObject({ picture: 2, page: 2 });
  expect(feature.calls).toBe(6);

  for (const colours of [['red', 'blue', 'olive'], ['olive', 'blue'], ['red', 'red', 'red', 'blue'], ['blue']]) {
    writeFileSync(join(folder, 'moved.tif'), await pagesOf(...colours.map((colour) => plain(colour, 40))));
    await relation.index();
    const page = colours.length > 1 ? colours.indexOf('blue') + 1 : undefined;
    for (const one of [relation, await open()]) {
      expect(await first(one, 'color(blue, average)')).toEqual({ id: 1, picture: 2, page, isExact: true });
      expect(await one.count('color(lime, average, within=.05)')).toBe(0);
    }
  }
});

test('an unreadable page is named and costs only itself, under a memory limit too', async () => {
  const whole = await pagesOf(
    plain('red', 40, DAMAGED),
    plain('lime', 40),
    plain('red', 40, DAMAGED),
    plain('blue', 40),
    plain('red', 40),
  );
  const folder = await archive({ 'album.tif': whole.subarray(0, -40 * 40 * 3 - 20) });
  const { stderr } = run('qdb', ['index', folder, '--memory', '400']);
  expect(stderr.match(/album\.tif[^:]*(?=: the picture is damaged)/g).sort()).toEqual([
    'album.tif',
    'album.tif, page 3',
    'album.tif, page 5',
  ]);
  const { relation, warnings } = await watch(folder);
  expect(await first(relation, 'color(blue, average)')).toEqual({ id: 1, picture: 2, page: 4, isExact: true });
  expect(warnings).toEqual([expect.stringContaining('3 pictures cannot be read')]);
  expect(run('qdb', ['check', folder]).stdout).toContain('album.tif, page 3: the picture is damaged');
});

test('a page and its loose copy are duplicates', async () => {
  const pages = [1, 2, 3].map(async (n) => ({
    picture: await sharp(await patchwork(n))
      .resize(128)
      .toBuffer(),
  }));
  const folder = await archive({ 'album.tif': await pagesOf(...pages), 'loose.png': (await pages[2]).picture });
  expect(await (await watch(folder)).relation.duplicates()).toEqual([
    [
      { id: 1, picture: 2, page: 3, path: 'album.tif' },
      { id: 2, picture: 1, path: 'loose.png' },
    ],
  ]);
  const { stdout } = run('qdb', ['duplicates', folder, '--format', 'csv']);
  expect(stdout).toBe('_group,_id,_picture,_path,_page\n1,1,2,album.tif,3\n1,2,1,loose.png,\n');
});

test('the levels of a pyramid are no pages, marked or not, in a TIFF or a BigTIFF', async () => {
  const large = sharp(await paint('red', [], 301));
  for (const bigtiff of [false, true]) {
    const options = { tile: true, tileWidth: 64, tileHeight: 64, bigtiff };
    const pyramid = await large
      .clone()
      .tiff({ ...options, pyramid: true })
      .toBuffer();
    expect((await sharp(pyramid).metadata()).pages).toBeGreaterThan(2);
    expect(countPages(pyramid)).toBe(1);
    const frames = { raw: { width: 64, height: 192, channels: 3, pageHeight: 64 } };
    expect(
      countPages(
        await sharp(Buffer.alloc(64 * 192 * 3), frames)
          .tiff(options)
          .toBuffer(),
      ),
    ).toBe(3);
  }
  const tiled = { 322: 16 };
  expect(countPages(await pagesOf(plain('red', 65, tiled), plain('red', 32, tiled), plain('red', 8, tiled)))).toBe(1);
  expect(countPages(await pagesOf(plain('red', 64), plain('red', 32)))).toBe(2);
});

test('pages can be counted in any damaged TIFF', async () => {
  const whole = await pagesOf(plain('red', 2), plain('red', 2), plain('red', 2));
  const slips = fc.array(fc.tuple(fc.nat(whole.length - 1), fc.nat(255)), { maxLength: 30 });
  const property = fc.property(slips, fc.nat(whole.length), (changes, length) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of changes) bytes[at] = value;
    expect(countPages(bytes.subarray(0, length))).toBeGreaterThan(0);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
