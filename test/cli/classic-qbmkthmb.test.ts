import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { qbicThumbnail } from '../../src/index.js';
import { decodePicture } from '../../src/pictures/decode/decode.js';
import { patchwork } from '../pictures/gallery.js';
import { PICTURES, workshop } from '../qbic/flowers.js';

const ORANGE = [200, 120, 40];
const wide = await sharp({ create: { width: 400, height: 200, channels: 3, background: `rgb(${ORANGE})` } })
  .png()
  .toBuffer();

const pixelsOf = async (source) => (await decodePicture(source, undefined, 'thumbnail', 100)).rgb;
const channelOf = (rgb, channel) => [...rgb].filter((_, at) => at % 3 === channel);

test('a thumbnail is 100 x 100, keeps its aspect and is padded with black', async () => {
  const { ok, cwd } = workshop({ 'wide.png': wide });
  ok('QbMkThmb wide.png small.png -t');
  expect(await sharp(join(cwd, 'small.png')).metadata()).toMatchObject({ format: 'png', width: 100, height: 100 });
  const rows = Array.from({ length: 100 }, (_, y) => (y >= 25 && y < 75 ? ORANGE : [0, 0, 0]));
  expect([...(await pixelsOf(join(cwd, 'small.png')))]).toEqual(rows.flatMap((color) => Array(100).fill(color).flat()));
});

test.each(['gif', 'png', 'tif', 'bmp', 'tga', 'ppm'])('a %s has 4 x 8 x 4 levels', async (format) => {
  const rgb = await pixelsOf(await qbicThumbnail(await patchwork(3), { format }));
  const levels = [0, 1, 2].map((channel) => [...new Set(channelOf(rgb, channel))]);
  expect([0, 85, 170, 255]).toEqual(expect.arrayContaining([...levels[0], ...levels[2]]));
  expect([0, 36, 73, 109, 146, 182, 219, 255]).toEqual(expect.arrayContaining(levels[1]));
  expect(levels[1].length).toBeGreaterThan(1);
});

test('the few levels keep the average colour', async () => {
  const middle = (await pixelsOf(await qbicThumbnail(wide))).subarray(25 * 300, 75 * 300);
  for (const [channel, level] of ORANGE.entries()) {
    const mean = channelOf(middle, channel).reduce((sum, one) => sum + one) / 5000;
    expect(Math.abs(mean - level)).toBeLessThan(2);
  }
});

test('a list gives thumbnails beside the images, or in a folder with a suffix', async () => {
  const { ok, cwd } = workshop({ list: 'red.png\nfar.png\n', 'a/far.png': wide });
  ok('QbMkThmb -l list -e QbicImagePath=a');
  expect(await sharp(join(cwd, 'far.png.thumb0.gif')).metadata()).toMatchObject({ format: 'gif', width: 100 });
  expect(readdirSync(join(cwd, 'a'))).toEqual(['far.png']);
  ok('qdb QbMkThmb -l list -e QbicImagePath=a -o out -s _s.JPG -t');
  expect(readdirSync(join(cwd, 'out'))).toEqual(['far.png_s.JPG', 'red.png_s.JPG']);
  expect((await sharp(join(cwd, 'out/red.png_s.JPG')).metadata()).format).toBe('jpeg');
});

test('a damaged image is named, and stops no other', () => {
  const { attempt, cwd } = workshop({ list: 'cut.png\nred.png', 'cut.png': wide.subarray(0, 200) });
  expect(attempt('QbMkThmb -l list -o out')).toMatchObject({ status: 1, stderr: expect.stringMatching(/cut.png: /) });
  expect(readdirSync(join(cwd, 'out'))).toEqual(['red.png.thumb0.gif']);
});

test.each([
  ['red.png ./red.png', 1, /would replace the image/],
  ['-l list -o out', 1, /would replace that of/],
  ['red.png small.xyz', 2, /cannot have the extension "xyz"/],
  ['absent.png small.gif', 1, /no file "absent.png"/],
  ['red.png', 2, /either IMAGE THUMB/],
])('QbMkThmb %s is refused', (line, status, message) => {
  workshop({ list: 'red.png\na/red.png', 'a/red.png': PICTURES['red.png'] }).refuses(
    `QbMkThmb ${line}`,
    status,
    message,
  );
});
