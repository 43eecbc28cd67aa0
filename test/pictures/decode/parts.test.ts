import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodePicture } from '../../../src/pictures/decode/decode.js';
import { colorAt, gap, ground, png, scene } from '../scenes.js';

const large = await sharp(await scene(2))
  .resize(1500)
  .png()
  .toBuffer();
const cutOut = async ({ x, y, width, height }) =>
  decodePicture(await sharp(large).extract({ left: x, top: y, width, height }).toBuffer());

test.each([
  { x: 700, y: 100, width: 120, height: 60 },
  { x: 476, y: 232, width: 1024, height: 768 },
])('the box $x,$y,$width,$height is cut in upright pixels of the original', async (box) => {
  const lying = await sharp(large).rotate(270).withMetadata({ orientation: 6 }).jpeg({ quality: 95 }).toBuffer();
  for (const source of [large, lying]) {
    expect(gap(await decodePicture(source, { box }), await cutOut(box))).toBeLessThan(3);
  }
});

test.each([
  [{ x: 1400, y: 0, width: 101, height: 10 }, 'reaches outside the picture'],
  [{ x: -1, y: 0, width: 10, height: 10 }, 'reaches outside the picture'],
  [{ x: 0, y: 0, width: 0, height: 10 }, 'is empty'],
])('the box %o is refused', async (box, problem) => {
  await expect(decodePicture(large, { box })).rejects.toThrow(
    `${problem}. Expected x,y,width,height within 1500 x 1000`,
  );
});

test.each([
  ['white on black', `${ground('black')}<circle cx="100" cy="80" r="40" fill="white"/>`],
  ['blue on nothing', '<circle cx="100" cy="80" r="40" fill="blue"/>'],
  ['nearly black on black', `${ground('black')}<circle cx="100" cy="80" r="40" fill="#020202"/>`],
])('a mask in %s gives its inside, enlarged', async (_, mask) => {
  const source = await png(`${ground('green')}<rect x="50" y="30" width="100" height="100" fill="red"/>`);
  const part = await decodePicture(source, { mask: await png(mask) });
  expect([part.width, part.height, part.mask[0], ...colorAt(part, 2, 2)]).toEqual([128, 128, 0, 255, 0, 0]);
  expect(part.mask.filter(Boolean).length / 128 ** 2).toBeCloseTo(Math.PI / 4, 1);
});

test('an empty mask, and one of another size, are refused', async () => {
  const source = await scene(2);
  await expect(decodePicture(source, { mask: await png(ground('black')) })).rejects.toThrow('the mask is empty');
  await expect(decodePicture(source, { mask: await png(ground('white'), 30, 20) })).rejects.toThrow(
    "the mask is 30 x 20 pixels. Expected a mask of the picture's size, 300 x 200.",
  );
});
