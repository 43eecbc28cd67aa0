import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { paint, stable, watch } from '../pictures/gallery.js';
import { run, scratch } from '../support/scratch.js';

const SCHEMA = 'Title Secret type image access "private" Image type image * Part type region * Back type image';

async function album() {
  const colours = ['red', 'lime', 'blue', 'white'];
  const plain = await Promise.all(colours.map(async (colour) => [`${colour}.png`, await paint(colour)]));
  const folder = scratch({
    'album/Schema': SCHEMA,
    'album/Stable': stable([
      'Title: three\nSecret: ../white.png\nImage: ../red.png\nImage: ../lime.png\nBack: ../blue.png',
      'Title: one\nImage: ../blue.png',
      'Title: parts\nImage: ../spots.png\nPart: sky 0,0,100,20\nPart: rose 20,40,60,40',
      'Title: none',
    ]),
    'spots.png': await paint('white', [
      ['navy', 0, 0, 100, 20],
      ['maroon', 20, 40, 60, 40],
    ]),
    ...Object.fromEntries(plain),
  });
  return join(folder, 'album');
}

test('a hit names the picture that gave it its distance', async () => {
  const { relation } = await watch(await album());
  for (const [query, picture] of [
    ['color(red)', 2],
    ['color(lime)', 3],
    ['like(#2)', 4],
    ['like(#1.3, histogram=.7, layout=.3)', 3],
    ['color(lime) and color(red)', 3],
    ['color(lime, top=3) and three and color(red)', 3],
    ['color(yellow) or color(blue)', 4],
    ['color(blue) or color(yellow)', 4],
    ['one or color(lime)', 3],
    ['three or color(yellow)', undefined],
    ['color(lime) then color(red)', 3],
    ['color(lime) then only color(red)', 2],
    ['color(lime) then only color(black, within=0)', 3],
    ['three then color(blue)', 4],
    ['three not color(black, within=0)', undefined],
    ['three', undefined],
  ]) {
    const hits = await relation.search(query);
    expect(hits.find(({ id }) => id === 1).picture, query).toEqual(picture);
    const streamed = [];
    for await (const hit of relation.stream(query)) streamed.push(hit.picture);
    expect(streamed, query).toEqual(hits.map((hit) => hit.picture));
  }
  const [region] = await relation.search('Part:color(maroon)');
  expect(region).toMatchObject({ id: 3, picture: 1, region: 'rose', box: { x: 20, y: 40, width: 60, height: 40 } });
});

test('the public view counts only the public pictures', async () => {
  const { relation } = await watch(await album(), { public: true });
  expect((await relation.search('color(lime)'))[0]).toMatchObject({ id: 1, picture: 2 });
});

test('every face tells it, and what a search printed can be imported', async () => {
  const folder = await album();
  const qdb = (...args) => run('qdb', args).stdout;
  const found = qdb('search', folder, 'Part:color(maroon)', '--format', 'json');
  expect(JSON.parse(found)).toMatchObject([{ _id: 3, _picture: 1, _region: 'rose', _box: [20, 40, 60, 40] }]);
  expect(qdb('search', folder, 'color(lime)', '--format', 'records')).toContain('\n# matched picture 3\n');
  expect(qdb('search', folder, 'Part:color(maroon)', '--format', 'table')).toContain('rose, at 20,40,60,40');

  const calls =
    "distance('album', _id, 'color(lime)') < 9, matched_picture('album', _id, 'color(lime)'), matched_box('album', _id, 'Part:color(navy)')";
  const rows = qdb('sql', folder, '--format', 'csv', '-e', `SELECT ${calls} FROM album ORDER BY _id`);
  expect(rows.split('\n').slice(1)).toEqual(['1,3,', '1,1,', '1,1,"0,0,100,20"', ',,', '']);

  const files = scratch({
    'found.json': found,
    'first.txt.liquid': '{{ records[0]._picture | first }} {{ records[0]._box }}',
  });
  const report = (query) => qdb('report', folder, query, '--template', join(files, 'first.txt.liquid')).trim();
  expect(report('color(lime)')).toBe('../lime.png');
  expect(report('Part:color(navy)')).toBe('../spots.png 0,0,100,20');
  qdb('import', join(files, 'copy'), join(files, 'found.json'));
  expect(Object.keys(JSON.parse(qdb('export', join(files, 'copy'), '--format', 'json'))[0])).toEqual([
    '_id',
    'Title',
    'Image',
    'Part',
  ]);
});

test('a contact sheet shows the picture that matched, and outlines the box', async () => {
  const folder = await album();
  const count = async (query, colour) => {
    const sheet = join(folder, '..', 'sheet.png');
    run('qdb', ['search', folder, query, '--limit', '1', '--sheet', sheet]);
    const pixels = await sharp(sheet).raw().toBuffer();
    return pixels.filter((_, at) => at % 3 === 0 && colour.every((level, channel) => pixels[at + channel] === level))
      .length;
  };
  expect(await count('color(lime)', [0, 255, 0])).toBe(180 * 180);
  expect(await count('Part:color(maroon)', [0xe8, 0x11, 0x2d])).toBeGreaterThan(300);
});
