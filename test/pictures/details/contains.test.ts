import { basename, dirname } from 'node:path';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { runs } from '../../support/runs.js';
import { run } from '../../support/scratch.js';
import { paint, stable, watch } from '../gallery.js';
import { ground, png } from '../scenes.js';
import { tiffOf } from '../tiffs.js';
import { agreement, BOX, collage, collages, cut, shapes } from './collages.js';

const find = async (relation, crop, query = 'contains:"crop"') =>
  relation.search(query, { pictures: { crop: await crop } });
const idsOf = (hits) => hits.map(({ id }) => id);

test('a detail is found, and placed, at any turn and size, in grey or faded', async () => {
  const { relation, warnings } = await watch(await collages(5));
  const change = fc.record({
    id: fc.integer({ min: 1, max: 5 }),
    x: fc.integer({ min: 0, max: 180 }),
    y: fc.integer({ min: 0, max: 110 }),
    angle: fc.integer({ min: 0, max: 359 }),
    width: fc.integer({ min: 100, max: 500 }),
    isGrey: fc.boolean(),
    contrast: fc.constantFrom(1, 0.3),
    background: fc.constantFrom('black', 'white'),
  });
  await fc.assert(
    fc.asyncProperty(change, async ({ id, x, y, angle, width, isGrey, contrast, background }) => {
      const box = { ...BOX, x, y };
      const alter = (image) => image.resize(width).rotate(angle, { background }).greyscale(isGrey).linear(contrast, 0);
      const hits = await find(relation, cut(collage(id), alter, box));
      expect(idsOf(hits)).toEqual([id]);
      expect(agreement(hits[0].box, box)).toBeGreaterThan(0.7);
    }),
    runs(12),
  );
  expect(warnings).toEqual([]);
});

test('a plate on a slanted page is found, and an unknown picture is not', async () => {
  const { relation, warnings } = await watch(await collages(3));
  const plate = `<g transform="matrix(1.5 .25 -.1 1.25 110 50)">${shapes(2)}</g>`;
  const shadow = '<linearGradient id="g"><stop stop-opacity=".6"/><stop offset="1" stop-opacity="0"/></linearGradient>';
  const page = png(
    `${ground('ivory')}${plate}${shapes(9, { y: 420, width: 640, height: 60 })}${shadow}${ground('url(#g)')}`,
    640,
    480,
  );
  const hits = await find(relation, page);
  expect(idsOf(hits)).toEqual([2]);
  expect(agreement(hits[0].box, { x: 0, y: 0, width: 300, height: 200 })).toBeGreaterThan(0.9);
  expect(await find(relation, collage(40))).toEqual([]);
  expect(await find(relation, collage(40), 'contains:("crop", loose, within=5)')).toEqual([]);
  expect(warnings).toEqual([]);
});

test('pictures that share only their mount are no hits, but for "loose", which a warning offers', async () => {
  const mounted = (seed) => png(shapes(1) + shapes(seed, { x: 70, y: 50, width: 160, height: 100 }));
  const { relation, warnings } = await watch(await collages(2, { '1.png': await mounted(7) }));
  expect(await find(relation, mounted(8))).toEqual([]);
  expect(warnings).toEqual([expect.stringMatching(/is in 1 record, but it is not the same all over.*loose/)]);
  expect(idsOf(await find(relation, mounted(8), 'contains:("crop", loose)'))).toEqual([1]);
  expect(idsOf(await find(relation, mounted(7)))).toEqual([1]);
});

test('a plain or tiny example finds nothing, and a warning says why', async () => {
  const { relation, warnings } = await watch(await collages(2, { '2.png': await paint('red', [], 1) }));
  for (const plain of [paint('white'), paint('red', [], 1), png(ground('blue'), 900, 2)]) {
    expect(await find(relation, plain)).toEqual([]);
    expect(warnings.pop()).toMatch(/^The detail from "crop" is small or plain \(0 keypoints\)/);
  }
});

test('it is a key list like any other, best first', async () => {
  const Stable = stable([
    'Title: worn\nImage: worn.jpg',
    'Title: other\nImage: 2.png',
    'Title: fine\nImage: 2.png\nImage: 1.png',
    'Title: none',
  ]);
  const worn = await sharp(await collage(1))
    .jpeg({ quality: 12 })
    .toBuffer();
  const { relation } = await watch(await collages(2, { Stable, 'worn.jpg': worn }));
  const crop = await cut(collage(1));
  for (const [query, ids] of [
    ['contains:"crop"', [3, 1]],
    ['worn and contains:"crop"', [1]],
    ['other and contains:"crop"', []],
    ['not contains:"crop"', [2, 4]],
    ['contains:("crop", top=1)', [3]],
    ['worn and contains:("crop", top=1)', []],
    ['contains:("crop", within=0)', []],
    ['contains:"crop" and contains:#2', [3]],
    ['contains:"crop" then only like(#1)', [1, 3]],
  ]) {
    expect(idsOf(await find(relation, crop, query)), query).toEqual(ids);
  }
  expect((await find(relation, crop)).map(({ picture }) => picture)).toEqual([2, 1]);
});

test('examples and hits may be boxes, regions and pages, counted in pixels of the upright file', async () => {
  const large = sharp(await collage(1))
    .resize(1800)
    .rotate(-90);
  const files = {
    Stable: stable([
      'Image: 1.png\nPart: boat 140,60,120,90\nPart: masked mask.png\nPart: corner 0,0,100,100',
      'Image: large.jpg',
      'Image: book.tif',
      'Image: 2.png',
    ]),
    'large.jpg': await large.withMetadata({ orientation: 6 }).jpeg().toBuffer(),
    'book.tif': await tiffOf([{ picture: await collage(3) }, { picture: await collage(1) }]),
    'mask.png': await png(`${ground('black')}<ellipse cx="190" cy="110" rx="100" ry="80" fill="white"/>`),
  };
  const { relation } = await watch(await collages(2, files));
  for (const query of [
    'contains:#1/boat',
    'contains:(#1, box="140,60,120,90")',
    'contains:(#3, page=2, box="140,60,120,90")',
  ]) {
    const hits = (await relation.search(query)).sort((a, b) => a.id - b.id);
    expect(
      hits.map(({ id, page }) => [id, page]),
      query,
    ).toEqual([
      [1, undefined],
      [2, undefined],
      [3, 2],
    ]);
    expect(agreement(hits[0].box, BOX)).toBeGreaterThan(0.9);
    expect(agreement(hits[1].box, { x: 840, y: 360, width: 720, height: 540 })).toBeGreaterThan(0.9);
  }
  expect(idsOf(await relation.search('contains:#1/masked')).sort()).toEqual([1, 2, 3]);
  for (const [box, region] of [
    [{ x: 10, y: 20, width: 80, height: 70 }, 'corner'],
    [{ x: 100, y: 70, width: 70, height: 100 }, 'masked'],
  ]) {
    const [hit] = await find(relation, cut(collage(1), undefined, box), 'Part:(contains:"crop")');
    expect(hit.region).toBe(region);
    expect(agreement(hit.box, box)).toBeGreaterThan(0.8);
  }
});

test('the public view finds no private picture or record, and hints at none', async () => {
  const Schema = 'Public = "Title=shown"\nTitle Secret type image access "private" Image type image';
  const Stable = stable(['Title: shown\nSecret: 1.png\nImage: 2.png', 'Title: draft\nImage: 3.png']);
  const folder = await collages(3, { Schema, Stable });
  const [owner, visitor] = [await watch(folder), await watch(folder, { public: true })];
  const found = async ({ relation }, n) =>
    (await find(relation, cut(collage(n)))).map(({ id, picture }) => [id, picture]);
  expect([await found(owner, 1), await found(owner, 2), await found(owner, 3)]).toEqual([[[1, 1]], [[1, 2]], [[2, 1]]]);
  expect([await found(visitor, 1), await found(visitor, 2), await found(visitor, 3)]).toEqual([[], [[1, 1]], []]);
  const twin = await watch(await collages(3, { Stable: stable(['Title: shown\nImage: 2.png']) }));
  for (const n of [1, 2, 3]) await found(twin, n);
  expect(visitor.warnings).toEqual(twin.warnings);
});

test('the shell and SQL give the box', async () => {
  const folder = await collages(2, { 'crop.jpg': await cut(collage(2)) });
  const qdb = (...args) => run('qdb', args, { cwd: dirname(folder) }).stdout;
  const name = basename(folder);
  const { _id, _picture, _box } = JSON.parse(qdb('search', name, 'contains:crop.jpg', '--format', 'jsonl'));
  const [x, y, width, height] = _box;
  expect([_id, _picture]).toEqual([2, 1]);
  expect(agreement({ x, y, width, height }, BOX)).toBeGreaterThan(0.9);
  const sql = `select matched_box('${name}', 2, 'contains:"crop.jpg"') as box`;
  expect(JSON.parse(qdb('sql', name, '-e', sql, '--format', 'jsonl'))).toEqual({ box: _box.join() });
});

test.each([
  ['contains:"gone.jpg"', /There is no file "gone.jpg"/],
  ['contains:"Schema"', /Schema: .*picture/],
  ['contains:(#1, texture)', /contains: does not take "texture"/],
  ['contains:(#1, box="290,0,50,50")', /reaches outside the picture/],
  ['contains:#1/boat', /has no region "boat"/],
])('%s is refused', async (query, message) => {
  const { relation } = await watch(await collages(1));
  await expect(relation.search(query)).rejects.toThrow(message);
});
