import { createHash } from 'node:crypto';
import fc from 'fast-check';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { decodePicture } from '../../../src/pictures/decode/decode.js';
import { BUILT_IN_FEATURES, DEFAULT_FEATURES, defaultBlend } from '../../../src/pictures/features/catalog.js';
import { distance, drawn, ground, randomFrom, scene, star } from '../scenes.js';

const named = Object.fromEntries(BUILT_IN_FEATURES.map((feature) => [feature.name, feature]));

function noise(seed, width, height) {
  const random = randomFrom(seed);
  return { width, height, rgb: new Uint8Array(3 * width * height).map(() => 256 * random()) };
}

const side = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 1, max: 128 }), fc.constant(128));

test.each(BUILT_IN_FEATURES)(
  '$name gives the same vector for a picture of any size, whatever came before it',
  (feature) => {
    const check = (seed, width, height) => {
      const vector = feature.extract(noise(seed, width, height));
      expect([vector.length, feature.bytes % 16]).toEqual([feature.bytes, 0]);
      feature.extract(noise(seed + 1, 128, 128));
      expect(feature.extract(noise(seed, width, height))).toEqual(vector);
    };
    fc.assert(fc.property(fc.nat(1000), side, side, check), { seed: 1, numRuns: 15 });
  },
);

test.each(BUILT_IN_FEATURES)('$name sees nothing outside a mask', (feature) => {
  const [one, other] = [noise(1, 100, 80), noise(2, 100, 80)];
  const mask = new Uint8Array(8000).map((_, at) => Number(Math.hypot((at % 100) - 50, at / 100 - 40) < 35));
  const sameInside = other.rgb.map((level, at) => (mask[Math.floor(at / 3)] ? one.rgb[at] : level));
  expect(distance(feature, { ...one, mask }, { ...other, rgb: sameInside, mask })).toBe(0);
});

// Stored vectors are trusted by their feature's version. If this fails, raise the version along with the digest.
test('a feature gives the bytes that it always gave under its version', () => {
  const picture = noise(1, 96, 64);
  picture.rgb.forEach((level, at) => {
    picture.rgb[at] = (level >> 3) + ((at % 288) * (1 + (at % 3))) / 4 + (at > 9000 && at % 288 > 100 ? 90 : 0);
  });
  const digest = (feature) => createHash('sha1').update(feature.extract(picture)).digest('hex').slice(0, 8);
  expect(
    BUILT_IN_FEATURES.map((feature) => `${feature.name} ${feature.version} ${digest(feature)}`),
  ).toMatchInlineSnapshot(`
    [
      "average 1 d267ff1c",
      "histogram 3 0678d6bd",
      "middle 3 1560a131",
      "layout 1 49d47770",
      "texture 4 2a42b9e6",
      "edges 3 7d1b84ab",
      "shape 1 c4d73844",
      "fingerprint 4 affaa05e",
    ]
  `);
});

test.each(['average', 'histogram', 'middle', 'layout'])(
  '%s puts a smaller, compressed copy nearer than other pictures',
  async (name) => {
    const [first, ...others] = await Promise.all([1, 2, 3, 4].map(scene));
    const example = await decodePicture(first);
    const copy = distance(
      named[name],
      example,
      await decodePicture(await sharp(first).resize(200).jpeg({ quality: 95 }).toBuffer()),
    );
    for (const other of others) expect(copy).toBeLessThan(distance(named[name], example, await decodePicture(other)));
  },
);

test('histogram ignores where colours are; layout and edges do not', async () => {
  const halves = (top, bottom) =>
    drawn(`${ground(top)}<rect y="64" width="128" height="64" fill="${bottom}"/>`, 128, 128);
  const pair = [await halves('red', 'white'), await halves('white', 'red')];
  expect(distance(named.histogram, ...pair)).toBe(0);
  expect(distance(named.layout, ...pair)).toBeGreaterThan(1);
  expect(distance(named.edges, ...pair)).toBeGreaterThan(0.3);
});

test('in the default blend a small mark counts for less than another colour in a third of the picture', async () => {
  const blend = [...defaultBlend(DEFAULT_FEATURES)];
  const apart = (a, b) => blend.reduce((sum, [name, weight]) => sum + weight * distance(named[name], a, b), 0);
  const colours = ['#ce1126', '#fcd116', '#14b53a', '#002664', '#fff', '#000', '#f80'];
  const outranked = [];
  for (let seed = 0; seed < 28; seed++) {
    const [first, second, third, other] = [0, 1, 3, 5].map((step) => colours[(seed + step) % 7]);
    const band = (fill, at) =>
      seed % 2
        ? `<rect x="${100 * at}" width="100" height="200" fill="${fill}"/>`
        : `<rect y="${67 * at}" width="300" height="67" fill="${fill}"/>`;
    const design = (fills, more = '') => drawn(fills.map(band).join('') + more);
    const [place, fill] = seed % 4 < 2 ? ['150 100', first] : ['50 33', second];
    const mark = `<polygon points="${star(seed)}" transform="translate(${place}) scale(26)" fill="${fill}"/>`;
    const example = await design([first, second, third]);
    const marked = await design([first, second, third], mark);
    if (apart(example, marked) >= apart(example, await design([first, second, other]))) outranked.push(seed);
  }
  expect(outranked).toEqual([]);
});

test('middle goes by the subject more than by the ground', async () => {
  const disc = (fill, behind) => drawn(`${ground(behind)}<circle cx="150" cy="100" r="75" fill="${fill}"/>`);
  const [example, sameSubject, sameGround] = await Promise.all([
    disc('gold', 'green'),
    disc('gold', 'navy'),
    disc('red', 'green'),
  ]);
  expect(distance(named.middle, example, sameSubject)).toBeLessThan(distance(named.middle, example, sameGround));
});

test('texture tells direction and coarseness apart, in any colour', async () => {
  const stripes = (fill, period, angle, offset = 0) =>
    drawn(`<pattern id="p" x="${offset}" width="${period}" height="9" patternUnits="userSpaceOnUse" patternTransform="rotate(${angle})">
      <rect width="${period / 2}" height="9" fill="${fill}"/></pattern>${ground('url(#p)')}`);
  const example = await stripes('navy', 14, 0);
  const recoloured = distance(named.texture, example, await stripes('maroon', 14, 0, 5));
  expect(recoloured).toBeLessThan(distance(named.texture, example, await stripes('navy', 14, 90)) / 2);
  expect(recoloured).toBeLessThan(distance(named.texture, example, await stripes('navy', 60, 0)) / 2);
});

test('shape finds an object at any size and place, turned, mirrored, recoloured, beside a speck or as a mask', async () => {
  const object = (seed, transform, fill = 'white', behind = 'black', more = '') =>
    drawn(`${ground(behind)}<polygon points="${star(seed)}" transform="${transform}" fill="${fill}"/>${more}`);
  const usual = 'translate(150 100) scale(90)';
  const example = await object(1, usual);
  const others = await Promise.all([2, 3, 4, 5, 6, 7].map((seed) => object(seed, usual)));
  const nearestOther = Math.min(...others.map((other) => distance(named.shape, example, other)));
  const mask = example.rgb.filter((_, at) => at % 3 === 0).map((level) => level >> 7);
  for (const same of [
    await object(1, 'translate(70 130) rotate(73) scale(55)'),
    await object(1, 'translate(200 90) rotate(200) scale(-70 70)', '#a33', '#eee'),
    await object(1, usual, 'white', 'black', '<circle cx="280" cy="180" r="4" fill="white"/>'),
    { ...noise(1, example.width, example.height), mask },
  ]) {
    expect(distance(named.shape, example, same)).toBeLessThan(nearestOther / 2);
  }
});

test('the blend is of the features that are kept, and adds up to 1', () => {
  expect([...defaultBlend(['average', 'texture', 'edges'])]).toEqual([
    ['texture', expect.closeTo(27 / 47)],
    ['edges', expect.closeTo(20 / 47)],
  ]);
  expect([...defaultBlend(['shape'])]).toEqual([['shape', 1]]);
});
