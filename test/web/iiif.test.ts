import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { normalize } from '@iiif/parser';
import sharp from 'sharp';
import { afterAll, describe, expect, test } from 'vitest';
import { tilesOf } from '../../src/pictures/iiif/image-info.js';
import { chart, meanDifference, pagesOf } from './charts.js';
import { halves, serve, sharedFolder } from './server.js';

const SIZE = { width: 3300, height: 1900 };
const scan = await chart(SIZE)
  .withExif({ IFD0: { Copyright: 'a secret tag' } })
  .jpeg({ quality: 95 })
  .toBuffer();
/** At the hard edges of small squares. Another part of the chart differs by about 80. */
const JPEG_LOSS = 10;
const TURNS = [2, 3, 4, 5, 6, 7, 8];
const turned = (orientation) => chart({ width: 1700, height: 400 }).withMetadata({ orientation }).jpeg().toBuffer();
const turnedFiles = await Promise.all(TURNS.map(turned));

const folder = sharedFolder({
  'maps/Schema': 'Public = "not Title=draft"\nTitle\nPrice access "private"\nImage type image *\nPart type region *\n',
  'maps/Stable': [
    'Title: <b>Coast</b>\nPrice: 400\nImage: scan.jpg\nImage: gone.png\nImage: album.tif\nPart: bay 10,20,300,400\n',
    `Title: Turned\n${TURNS.map((turn) => `Image: ${turn}.jpg\n`).join('')}`,
    'Title: draft\nImage: small.png\n',
    'Title: Bare\n',
  ].join('\n'),
  'maps/scan.jpg': scan,
  'maps/small.png': await halves('red', 'blue'),
  'maps/album.tif': await pagesOf([await halves('red', 'red'), await halves('blue', 'blue')]),
  ...Object.fromEntries(TURNS.map((turn, at) => [`maps/${turn}.jpg`, turnedFiles[at]])),
});
const TOKEN = 'a-token-of-some-length';
const [server, sharing] = await Promise.all([
  serve(folder, ['maps', '--token', TOKEN]),
  serve(folder, ['maps', '--share-iiif', '--picture-size', '2000']),
]);
afterAll(() => Promise.all([server.stop(), sharing.stop()]));

const RECORDS = '/api/relations/maps/records';
const SCAN = `${RECORDS}/1/pictures/1/iiif`;
const asOwner = (path) => server.ask('GET', path, { headers: { authorization: `Bearer ${TOKEN}` } });
const asVisitor = (path) => server.ask('GET', path);
const fromElsewhere = (to, path) => to.ask('GET', path, { headers: { origin: 'https://viewer.example' } });
const part = (file, { x, y, width, height }, size = { width, height }) =>
  sharp(file, { autoOrient: true })
    .extract({ left: x, top: y, width, height })
    .resize({ ...size, fit: 'fill' });
const pyramids = () => readdirSync(join(folder, 'maps/.qdb/thumbnails/pyramids'));

describe('the Image API', () => {
  test('every tile shows its part of the picture, and all come from one pyramid', async () => {
    expect((await asOwner(`${SCAN}/info.json`)).json).toMatchObject({ id: server.url + SCAN, ...SIZE });
    const tiles = [...tilesOf(SIZE)].filter((_, at) => at % 3 === 0 || at > 35);
    const answers = await Promise.all(tiles.map(({ path }) => asOwner(`${SCAN}/${path}`)));
    for (const [at, { cut, path }] of tiles.entries()) {
      expect(await sharp(answers[at].bytes).metadata(), path).toMatchObject({ format: 'jpeg', ...cut.size });
      expect(await meanDifference(answers[at].bytes, part(scan, cut.region, cut.size)), path).toBeLessThan(JPEG_LOSS);
      expect(answers[at].bytes.includes('a secret tag')).toBe(false);
    }
    expect(pyramids()).toHaveLength(1);
  });

  test('a damaged pyramid is built again', async () => {
    const path = `${SCAN}/512,512,512,512/512,512/0/default.jpg`;
    const { bytes } = await asOwner(path);
    for (const name of pyramids()) writeFileSync(join(folder, 'maps/.qdb/thumbnails/pyramids', name), 'II*\0 no more');
    expect((await asOwner(path)).bytes).toEqual(bytes);
  });

  test.each(TURNS)('a picture of Exif orientation %i is upright', async (turn) => {
    const region = { x: 30, y: 70, width: 300, height: 200 };
    const { bytes } = await asOwner(`${RECORDS}/2/pictures/${turn - 1}/iiif/30,70,300,200/max/0/default.png`);
    expect(await meanDifference(bytes, part(turnedFiles[turn - 2], region))).toBeLessThan(6);
  });

  test.each([
    ['square/max/0/default.jpg', { width: 100, height: 100 }],
    ['pct:50,0,50,50/,25/0/color.png', { width: 50, height: 25, format: 'png' }],
    ['150,50,900,900/max/0/default.webp', { width: 50, height: 50, format: 'webp' }],
    ['full/!50,50/90/gray.jpg', { width: 25, height: 50, channels: 1 }],
    ['full/pct:10/!0/bitonal.png', { width: 20, height: 10, channels: 1 }],
  ])('%s has its size and kind', async (path, expected) => {
    const { bytes } = await asOwner(`${RECORDS}/3/pictures/1/iiif/${path}`);
    expect(await sharp(bytes).metadata()).toMatchObject(expected);
  });

  test.each([
    ['200,0,5,5/max/0/default.jpg', 'has no pixel'],
    ['full/201,/0/default.jpg', 'larger than the region'],
    ['full/^max/0/default.jpg', 'is none of max'],
    ['full/0,0/0/default.jpg', 'above 0'],
    ['full/max/45/default.jpg', 'rotation'],
    ['full/max/0/default.svg', '.jpg, .png or .webp'],
  ])('%s is refused', async (path, reason) => {
    const { status, json } = await asOwner(`${RECORDS}/3/pictures/1/iiif/${path}`);
    expect([status, json.error.message]).toEqual([400, expect.stringContaining(reason)]);
  });

  test('each page has a service of its own', async () => {
    const second = await asOwner(`${RECORDS}/1/pictures/3/pages/2/iiif/full/max/0/default.png`);
    expect(await meanDifference(second.bytes, sharp(await halves('blue', 'blue')))).toBeLessThan(2);
    for (const page of [0, 3]) {
      expect((await asOwner(`${RECORDS}/1/pictures/3/pages/${page}/iiif/info.json`)).status).toBe(404);
    }
  });
});

describe('a visitor', () => {
  test('gets no more detail from tiles than from the large picture', async () => {
    expect((await asVisitor(`${SCAN}/info.json`)).json).toMatchObject({ width: 1600, height: 921 });
    const large = (await asVisitor(`${RECORDS}/1/pictures/1?size=large`)).bytes;
    const { bytes } = await asVisitor(`${SCAN}/100,100,64,64/max/0/default.png`);
    expect(await meanDifference(bytes, part(large, { x: 100, y: 100, width: 64, height: 64 }))).toBe(0);
    for (const path of ['100,100,64,64/128,', '2000,0,64,64/max', 'full/3300,']) {
      expect((await asVisitor(`${SCAN}/${path}/0/default.jpg`)).status).toBe(400);
    }
  });

  test('gets nothing of a record that is kept back, and no tiles of an upload', async () => {
    for (const path of ['manifest', 'pictures/1/iiif/info.json', 'pictures/1/iiif/full/max/0/default.jpg']) {
      expect((await asVisitor(`${RECORDS}/3/${path}`)).status).toBe(404);
    }
    const { key } = (await server.ask('POST', '/api/relations/maps/uploads', { body: scan })).json;
    const info = `/api/relations/maps/uploads/${key}/iiif/info.json`;
    expect([(await asVisitor(info)).status, (await asOwner(info)).json.width]).toEqual([403, SIZE.width]);
  });

  test("on another site is let in only by --share-iiif, only to IIIF, and never to the owner's view", async () => {
    expect((await fromElsewhere(server, `${SCAN}/info.json`)).status).toBe(403);
    expect((await fromElsewhere(sharing, `${RECORDS}/1`)).status).toBe(403);
    expect((await fromElsewhere(sharing, `${RECORDS}/3/manifest`)).status).toBe(404);
    const { json, headers } = await fromElsewhere(sharing, `${SCAN}/info.json`);
    expect([json.width, headers['access-control-allow-origin']]).toEqual([2000, '*']);
    const own = await sharing.ask('GET', `${SCAN}/info.json`);
    expect([own.json.width, own.headers['access-control-allow-origin']]).toEqual([SIZE.width, undefined]);

    const { bytes } = await fromElsewhere(sharing, `${SCAN}/full/max/0/default.jpg`);
    expect(await meanDifference(bytes, sharp(scan).resize(2000, 1152, { fit: 'fill' }))).toBeLessThan(6);
  });
});

describe('a manifest', () => {
  test("is read by IIIF Commons' parser, and each of its images is there", async () => {
    const { json } = await asVisitor(`${RECORDS}/1/manifest`);
    const { entities } = normalize(structuredClone(json));
    expect(Object.values(entities.Canvas).map(({ label, width }) => [label.none[0], width])).toEqual([
      ['Picture 1', SIZE.width],
      ['Picture 3, page 1', 200],
      ['Picture 3, page 2', 200],
    ]);
    const images = Object.values(entities.ContentResource).filter(({ type }) => type === 'Image');
    expect(images).toHaveLength(3);
    for (const { id, width, height } of images) {
      const { bytes } = await asVisitor(id.slice(server.url.length));
      expect(await sharp(bytes).metadata()).toMatchObject({ width, height });
    }
    expect(json.items[0].annotations[0].items).toMatchObject([
      { body: { value: 'bay' }, target: `${json.items[0].id}#xywh=10,20,300,400` },
    ]);
  });

  test('has what its asker may see, as text, and says what it lacks', async () => {
    const facts = ({ json }) => json.metadata.map(({ label, value }) => `${label.none}: ${value.none}`);
    const [title, lack] = ['Title: \u2060<b>Coast</b>', 'Left out: Picture 2 cannot be read.'];
    expect(facts(await asVisitor(`${RECORDS}/1/manifest`))).toEqual([title, lack]);
    expect(facts(await asOwner(`${RECORDS}/1/manifest`))).toEqual([title, 'Price: 400', lack]);
    expect((await asOwner(`${RECORDS}/4/manifest`)).json.error.message).toContain('no picture');
  });
});
