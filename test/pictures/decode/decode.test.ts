import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { crc32, deflateSync, gzipSync } from 'node:zlib';
import fc from 'fast-check';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { QdbError } from '../../../src/index.js';
import { decodePicture, decodeSketch, openPicture } from '../../../src/pictures/decode/decode.js';
import { scratch } from '../../support/scratch.js';
import { colorAt, drawn, gap, ground, png, scene, svg } from '../scenes.js';

const original = await scene(1);
const plain = await decodePicture(original);
const flat = (width, height, background) => sharp({ create: { width, height, channels: 3, background } });

function pngChunk(type, data) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}
const AFTER_PNG_HEADER = 33;
const profileOf = async (name) =>
  (await sharp(await flat(1, 1, 'red').withIccProfile(name).jpeg().toBuffer()).metadata()).icc;

/** A PNG with a profile put in, and its pixels as they were. */
async function tagged(file, name) {
  const profile = pngChunk('iCCP', Buffer.concat([Buffer.from('profile\0\0'), deflateSync(await profileOf(name))]));
  return Buffer.concat([file.subarray(0, AFTER_PNG_HEADER), profile, file.subarray(AFTER_PNG_HEADER)]);
}

describe('a picture matches its plain copy', () => {
  test.each([
    ['turned by EXIF', (image) => image.rotate(270).withMetadata({ orientation: 6 }).jpeg({ quality: 95 })],
    ['mirrored by EXIF', (image) => image.flop().withMetadata({ orientation: 2 }).jpeg({ quality: 95 })],
    ['in CMYK', (image) => image.withIccProfile('cmyk').toColourspace('cmyk').tiff({ compression: 'lzw' })],
    ['in 16 bits', (image) => image.toColourspace('rgb16').png()],
    ['in a wide gamut', (image) => image.withIccProfile('p3').png()],
    ['as WebP', (image) => image.webp({ lossless: true })],
  ])('%s', async (name, save) => {
    const copy = await save(sharp(original)).toBuffer();
    const most = name === 'in CMYK' ? 10 : name.includes('EXIF') ? 3 : 1;
    expect(gap(await decodePicture(copy), plain)).toBeLessThan(most);
    expect(gap(await decodePicture(await (await openPicture(copy)).png().toBuffer()), plain)).toBeLessThan(most);
  });

  test.each(['p3', 'cmyk'])('in grey with a %s profile', async (name) => {
    const grey = await sharp(original).toColourspace('b-w').png().toBuffer();
    expect(gap(await decodePicture(await tagged(grey, name)), await decodePicture(grey))).toBeLessThan(1);
  });

  test.each(['srgb', 'p3'])('in 16 bits with a %s profile', async (name) => {
    const converted = await sharp(original).withIccProfile(name).png().toBuffer();
    const deep = await tagged(
      await sharp(converted, { ignoreIcc: true }).toColourspace('rgb16').png().toBuffer(),
      name,
    );
    expect(gap(await decodePicture(deep), plain)).toBeLessThan(1);
    expect(gap(await decodePicture(await (await openPicture(deep)).png().toBuffer()), plain)).toBeLessThan(1);
  });
});

describe('formats that sharp lacks are told by their content', () => {
  const [red, blue] = [Buffer.from([0, 0, 255]), Buffer.from([255, 0, 0])];
  const bmp = Buffer.alloc(54);
  bmp.write('BM');
  for (const [at, value] of Object.entries({ 2: 62, 10: 54, 14: 40, 18: 2, 22: 1, 26: (24 << 16) | 1 }))
    bmp.writeUInt32LE(value, Number(at));
  test.each([
    ['BMP', Buffer.concat([bmp, red, blue, Buffer.alloc(2)])],
    ['TGA', Buffer.concat([Buffer.from([0, 0, 2, ...Array(9).fill(0), 2, 0, 1, 0, 24, 0]), red, blue])],
    ['PPM', Buffer.from('P3\n# red, blue\n2 1\n255\n255 0 0 0 0 255\n')],
  ])('%s', async (_, bytes) => {
    const picture = await decodePicture(join(scratch({ 'misnamed.jpg': bytes }), 'misnamed.jpg'));
    expect([colorAt(picture, 0, 0), colorAt(picture, 127, 0)]).toEqual([
      [255, 0, 0],
      [0, 0, 255],
    ]);
  });
});

test.each([
  ['black', [0, 0, 0], [255, 255, 255]],
  ['white', [255, 255, 255], [64, 64, 64]],
])('a %s drawing on a transparent ground is visible', async (ink, line, behind) => {
  const drawing = await png(`<rect y="90" width="300" height="20" fill="${ink}"/>`);
  for (const source of [drawing, await (await openPicture(drawing)).png().toBuffer()]) {
    const picture = await decodePicture(source);
    expect([colorAt(picture, 64, 42), colorAt(picture, 64, 5)]).toEqual([line, behind]);
  }
});

test.each([
  [10, 40_000, 1, 128],
  [40_000, 10, 128, 1],
  [1, 1, 128, 128],
])('%i x %i pixels become %i x %i', async (width, height, ...small) => {
  const picture = await decodePicture(await flat(width, height, 'red').png().toBuffer());
  expect([picture.width, picture.height, ...colorAt(picture, 0, 0)]).toEqual([...small, 255, 0, 0]);
});

test('a drawing that fills its canvas gets no pale edge', async () => {
  const picture = await drawn(ground('#006233'), 900, 600);
  expect(Math.max(...picture.rgb)).toBeLessThan(105);
});

test('a sketch is masked where it is transparent', async () => {
  const sketch = await decodeSketch(svg('<rect width="300" height="100" fill="white"/>'));
  expect([sketch.mask[0], sketch.mask.at(-1), colorAt(sketch, 0, 0)]).toEqual([1, 0, [255, 255, 255]]);
});

test('an SVG cannot pull in a file, however large or compressed it is', async () => {
  const secret = await png(ground('red'));
  const folder = scratch({ 'secret.png': secret });
  const showing = (href) => `${ground('blue')}<image href="${href}" width="300" height="200"/>`;
  expect(colorAt(await drawn(showing(`data:image/png;base64,${secret.toString('base64')}`)), 64, 42)).toEqual([
    255, 0, 0,
  ]);
  const padding = `<!--${' '.repeat(1 << 20)}-->`.repeat(9);
  const files = [
    svg(showing('secret.png')),
    svg(showing(pathToFileURL(join(folder, 'secret.png')))),
    svg(showing('secret.png') + padding),
    gzipSync(svg(showing('secret.png'))),
  ];
  for (const content of files) {
    writeFileSync(join(folder, 'a.svg'), content);
    expect(colorAt(await decodePicture(join(folder, 'a.svg')), 64, 42)).toEqual([0, 0, 255]);
  }
});

describe('what cannot be decoded is named, with the reason', async () => {
  const jpeg = await sharp(original).jpeg().toBuffer();
  const header = Buffer.from(original.subarray(16, 29));
  header.writeUInt32BE(40_000, 0);
  header.writeUInt32BE(40_000, 4);
  const huge = Buffer.concat([original.subarray(0, 8), pngChunk('IHDR', header), original.subarray(AFTER_PNG_HEADER)]);
  test.each([
    ['an empty file', '', /a\.jpg: the file is empty/],
    ['text', 'Dear Ann, here is the picture', /a\.jpg: not a picture in a known format/],
    ['half a JPEG', jpeg.subarray(0, jpeg.length >> 1), /a\.jpg: the picture is damaged/],
    ['half a PNG', original.subarray(0, original.length >> 1), /a\.jpg: the picture is damaged/],
    ['half a PPM', 'P6 20 20 255\nabc', /a\.jpg: the picture is damaged/],
    ['a PNG over the limit', huge, /a\.jpg: .* one gigapixel/],
    [
      'a TGA over the limit',
      Buffer.from([0, 0, 10, ...Array(9).fill(0), 0, 200, 0, 200, 24, 0, 255, 1, 2, 3]),
      /a\.jpg: .* one gigapixel/,
    ],
  ])('%s', async (_, content, message) => {
    await expect(decodePicture(join(scratch({ 'a.jpg': content }), 'a.jpg'))).rejects.toThrow(message);
  });

  test('a missing file, and a folder', async () => {
    const folder = scratch();
    await expect(decodePicture(join(folder, 'a.jpg'))).rejects.toMatchObject({ code: 'not-found' });
    await expect(decodePicture(folder)).rejects.toThrow('not a file');
  });

  test('a file with any one byte changed gives a whole picture or a clear error', async () => {
    const files = [await sharp(original).resize(16).jpeg().toBuffer(), Buffer.from(`P5 4 4 255\n${'x'.repeat(16)}`)];
    const check = async (file, place, byte) => {
      const outcome = await decodePicture(Uint8Array.from(file).with(place % file.length, byte)).catch(
        (error) => error,
      );
      if (!(outcome instanceof QdbError)) expect(outcome.rgb).toHaveLength(3 * outcome.width * outcome.height);
    };
    await fc.assert(fc.asyncProperty(fc.constantFrom(...files), fc.nat(), fc.nat(255), check), {
      seed: 1,
      numRuns: 40,
    });
  });
});
