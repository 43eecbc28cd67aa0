import sharp from 'sharp';
import { expect, test } from 'vitest';
import { groupDuplicates } from '../../../src/pictures/duplicates/group-duplicates.js';
import { TURNS, turnBetween, turnedOrder } from '../../../src/pictures/duplicates/turns.js';
import { relationOf } from '../../support/relations.js';
import { ground, png, randomFrom, scene, star } from '../scenes.js';

/** The groups of record numbers, where record n has the nth picture. */
async function groupsOf(pictures) {
  const files = Object.fromEntries((await Promise.all(pictures)).map((bytes, at) => [`${at}.png`, bytes]));
  const { relation } = await relationOf(
    'Image type image',
    Object.keys(files).map((name) => `Image: ${name}`),
    files,
  );
  return (await relation.duplicates()).map((group) => group.map(({ id }) => id));
}

const altered = async (picture, alter) => alter(sharp(await picture)).toBuffer();

test('every kind of copy is found with its own original', async () => {
  const alterations = [
    (image) => image.resize(150),
    (image) => image.resize(200, 200, { fit: 'fill' }),
    (image) => image.jpeg({ quality: 25 }),
    ...[90, 180, 270].map((angle) => (image) => image.rotate(angle)),
    ...[0, 90, 180, 270].map((angle) => (image) => image.flop().rotate(angle)),
    (image) => image.extract({ left: 15, top: 10, width: 270, height: 180 }),
    (image) => image.extract({ left: 0, top: 0, width: 276, height: 200 }),
    (image) => image.linear(1.25, 0),
    (image) => image.linear(1, -30),
    (image) => image.withIccProfile('cmyk').toColourspace('cmyk').jpeg(),
  ];
  const pairs = alterations.flatMap((alter, seed) => [scene(seed), altered(scene(seed), alter)]);
  expect(await groupsOf(pairs)).toEqual(alterations.map((_, at) => [2 * at + 1, 2 * at + 2]));
});

test('different small objects on one pale ground are no copies, but a copy among them is found', async () => {
  const object = (seed) =>
    png(`${ground('#eeeae2')}<polygon points="${star(seed)}" transform="translate(150 100) scale(32)" fill="#654"/>`);
  const objects = Array.from({ length: 40 }, (_, seed) => object(seed));
  expect(await groupsOf([...objects, altered(objects[6], (image) => image.resize(240).flop().jpeg())])).toEqual([
    [7, 41],
  ]);
});

test('faded photographs on one mount are no copies, but a scan that has lost its dark border is', async () => {
  const mount = await png(`${ground('#111')}<rect x="5" y="3" width="290" height="194" fill="#d9d2c0"/>
    <rect x="12" y="10" width="276" height="180" fill="none" stroke="#432"/><rect x="60" y="165" width="180" height="6"/>`);
  const scan = async (seed) => {
    const input = await altered(scene(seed), (image) => image.resize(130, 90).greyscale().linear(0.25, 70));
    return altered(mount, (image) => image.composite([{ input, left: 85, top: 40 }]));
  };
  const trimmed = (image) => image.extract({ left: 6, top: 4, width: 288, height: 192 }).jpeg();
  const scans = Array.from({ length: 30 }, (_, seed) => scan(seed));
  const copies = scans.slice(0, 10).map((one) => altered(one, trimmed));
  expect(await groupsOf([...scans, ...copies])).toEqual(copies.map((_, at) => [at + 1, at + 31]));
});

test('one object in other colours or shades is no copy', async () => {
  const disc = (fill) => png(`${ground('#eee')}<circle cx="150" cy="100" r="25" fill="${fill}"/>`);
  expect(await groupsOf(['#c33', '#393', '#36c', '#555', '#111', '#999'].map(disc))).toEqual([]);
});

test.each(['black', 'white'])('two %s line drawings on a transparent ground are no copies', async (ink) => {
  const drawing = (seed) =>
    png(
      `<g transform="translate(150 100) scale(90)"><polygon points="${star(seed)}" fill="none" stroke="${ink}" stroke-width="0.02"/></g>`,
    );
  expect(await groupsOf([drawing(1), drawing(2), altered(drawing(1), (image) => image.resize(220))])).toEqual([[1, 3]]);
});

test('blank pictures are copies only in one colour', async () => {
  expect(
    await groupsOf([png(ground('blue')), png(ground('white')), png(ground('#fafafa')), png(ground('blue'), 600, 400)]),
  ).toEqual([[1, 4]]);
});

test('different near-blank pages are no copies, nor is a blank one', async () => {
  const page = (seed, words, top = 80) => {
    const random = randomFrom(seed);
    const word = (_, at) =>
      `<rect x="${60 + 70 * at}" y="${top}" width="${15 + 45 * random()}" height="8" fill="#555"/>`;
    return png(ground('#f6f3ec') + Array.from({ length: words }, word).join(''), 600, 800);
  };
  expect(await groupsOf([page(0, 0), page(1, 4), page(2, 4), page(3, 1), page(3, 1, 400)])).toEqual([]);
});

test('many copies of one picture are one group', async () => {
  const cropped = (image) => image.extract({ left: 12, top: 8, width: 276, height: 184 });
  const copies = Array.from({ length: 40 }, (_, at) =>
    altered(scene(1), (image) => (at < 20 ? image : cropped(image)).jpeg({ quality: 50 + at })),
  );
  expect((await groupsOf(copies)).map((group) => group.length)).toEqual([40]);
});

test('no pictures make no groups', async () => {
  expect(await groupDuplicates([])).toEqual([]);
});

test('the turn between two turns leads from one to the other', () => {
  for (let first = 0; first < TURNS; first++) {
    for (let second = 0; second < TURNS; second++) {
      const between = turnedOrder(turnBetween(first, second), 3);
      expect(turnedOrder(second, 3).map((cell) => between[cell])).toEqual(turnedOrder(first, 3));
    }
  }
});
