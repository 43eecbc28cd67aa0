import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  Catalog,
  catalogQueryFromString,
  catalogQueryToString,
  featureParametersFromString,
  featureParametersToString,
} from '../../src/index.js';
import { patchwork } from '../pictures/gallery.js';
import { scratch } from '../support/scratch.js';
import { BOTTOM_MASK, COLOR, DRAW, filled, HISTOGRAM, PICTURES, TEXT, TEXTURE } from './flowers.js';

async function fromMemory(pictures, database = scratch()) {
  const catalog = await Catalog.open(database, 'memory', { create: true });
  onTestFinished(() => catalog.close());
  await catalog.add(pictures);
  return catalog;
}

const patchworks = (count) =>
  Promise.all(Array.from({ length: count }, async (_, at) => ({ key: `p${at + 1}`, picture: await patchwork(at) })));
const ranking = (hits) => hits.map(({ id, distance }) => [id, distance.toFixed(4)]);
const keysOf = (hits) => hits.map(({ key }) => key);

test.each([
  [[HISTOGRAM, `${DRAW}:O=1:W=2`], 'like(#1, histogram, top=6) then like(#1, layout=2)'],
  [[`${DRAW}:O=7:C=1`, `${HISTOGRAM}:O=3`], 'like(#1, histogram, top=6) then only like(#1, layout)'],
  [[COLOR, `${DRAW}:O=1:C=1`, `${TEXTURE}:O=2`], 'like(#1, average, top=6) then only like(#1, layout, texture)'],
  [[`${COLOR}:W=2:T=0:edges=0.25`, COLOR], 'like(#1, average=3, edges=0.5, top=6)'],
])('%j is the query %s', async (features, query) => {
  const catalog = await fromMemory(await patchworks(20));
  const hits = await catalog.query({ features, key: 'p1', limit: 6 });
  expect(hits).toHaveLength(6);
  expect(ranking(hits)).toEqual(ranking(await catalog.relation.search(query)));
});

test('there are 20 hits by default, and ties go by key even at the cut', async () => {
  const keys = Array.from({ length: 60 }, (_, at) => `k${99 - at}`);
  const catalog = await fromMemory(keys.map((key) => ({ key, picture: PICTURES['red.png'] })));
  const ask = async (limit) => keysOf(await catalog.query({ features: [COLOR, `${DRAW}:O=1`], key: 'k99', limit }));
  for (const limit of [undefined, 0, 1, Infinity])
    expect(await ask(limit)).toEqual(keys.toSorted().slice(0, limit ?? 20));
});

test('keywords and pictures add up in one pass, and so do the readings of a picker string', async () => {
  const { catalog } = await filled();
  const distances = async (features, example) =>
    Object.fromEntries((await catalog.query({ features, ...example })).map(({ key, distance }) => [key, distance]));
  for (const [one, other, example] of [
    [HISTOGRAM, TEXT, { key: 'rose.png' }],
    [DRAW, COLOR, { picker: 'D10,10:R0,0,10,4,0,0,255' }],
  ]) {
    const [first, second] = [await distances([one], example), await distances([other], example)];
    const sums = Object.keys(first).map((key) => [key, first[key] + 3 * second[key]]);
    const best = sums.sort(([, a], [, b]) => a - b).slice(0, 2);
    expect(await distances([one, `${other}:W=3`], { ...example, limit: 2 })).toEqual(
      Object.fromEntries(best.map(([key, sum]) => [key, expect.closeTo(sum, 4)])),
    );
  }
});

test('keys are exact, whatever they hold, and however many are asked for', async () => {
  const odd = ['a.png', 'A.png', 'á.png', 'say "or" \\', '#1', '*', '-', 'a  b', 'a b', 'a/b'];
  const keys = [...odd, ...Array.from({ length: 210 }, (_, at) => `k${at}`)];
  const catalog = await fromMemory(keys.map((key) => ({ key, picture: PICTURES['red.png'] })));
  for (const [at, key] of odd.entries()) expect(await catalog.get(key)).toMatchObject({ key, id: at + 1 });
  const within = keys.slice(1);
  const hits = await catalog.query({ features: [COLOR], key: '*', within, limit: Infinity });
  expect(keysOf(hits)).toEqual(within.toSorted());
  await expect(catalog.add([{ key: ' a', picture: PICTURES['red.png'] }])).rejects.toThrow('cannot be a key');
});

test('a sub-part knows its parent, siblings and mask', async () => {
  const { catalog, cwd } = await filled();
  await catalog.addPart('rose.png', 'leaf', join(cwd, 'mask.png'));
  await catalog.addPart('rose.png', 'stem', BOTTOM_MASK);
  expect(await catalog.get('rose.png/leaf')).toMatchObject({
    id: 2,
    file: join(cwd, 'rose.png'),
    parent: 'rose.png',
    siblings: ['rose.png/stem'],
    mask: join(cwd, 'mask.png'),
  });
  expect(keysOf(await catalog.query({ features: [COLOR], key: 'rose.png/stem', limit: 1 }))).toEqual(['green.png']);
  await expect(catalog.addPart('rose.png', 'Leaf', BOTTOM_MASK)).rejects.toThrow('already has the key');
  expect(await catalog.get('rose.png/thorn')).toBeUndefined();
});

test('records typed into a catalog are found at once, under their path if they have no key', async () => {
  const { catalog, database } = await filled();
  appendFileSync(join(database, 'test/Stable'), '\nKey: typed\nImage: ../../sky.png\n\nImage: ../../sky.png\n');
  const hits = await catalog.query({ features: [DRAW], key: '../../sky.png', limit: 3 });
  expect(keysOf(hits)).toEqual(['../../sky.png', 'sky.png', 'typed']);
});

test('of two writers that insert the same key at once, one is refused', async () => {
  const database = scratch();
  const pictures = [{ key: 'same', picture: PICTURES['red.png'] }];
  const results = await Promise.allSettled([fromMemory(pictures, database), fromMemory(pictures, database)]);
  expect(results.flatMap(({ reason }) => reason?.message ?? [])).toEqual([expect.stringContaining('already has')]);
});

test('QbicConnectMode=r forbids every write', async () => {
  const { catalog, database } = await filled();
  vi.stubEnv('QbicConnectMode', 'r');
  onTestFinished(() => void vi.unstubAllEnvs());
  for (const write of [
    () => Catalog.open(database, 'other', { create: true }),
    () => catalog.addFeatures([COLOR]),
    () => catalog.removeFeatures([TEXT]),
    () => catalog.add([{ key: 'new', picture: PICTURES['red.png'] }]),
    () => catalog.addPart('red.png', 'low', BOTTOM_MASK),
    () => catalog.delete(['red.png']),
    () => catalog.drop(),
  ]) {
    await expect(write()).rejects.toThrow('forbids writes');
  }
  expect(await Catalog.list(database)).toEqual(['test']);
});

test('a sampler keeps to one feature', async () => {
  const sampler = await Catalog.open(scratch(), 'cloth', { create: true, sampler: true });
  onTestFinished(() => sampler.close());
  await sampler.addFeatures([TEXTURE]);
  await expect(sampler.addFeatures([COLOR])).rejects.toThrow('for one feature');
});

const weight = fc.double({ min: 0, max: 1e6, noNaN: true });
const parameters = fc.record(
  {
    name: fc.constantFrom(COLOR, 'shape'),
    weight,
    pass: fc.nat(99),
    combine: fc.constantFrom(0, 1),
    precomputed: fc.boolean(),
    codes: fc.dictionary(fc.constantFrom('edges', 'constructor', 'W2'), weight, { minKeys: 1 }),
  },
  { requiredKeys: ['name'] },
);

test('parameters and whole queries come back from their strings', () => {
  const text = fc.string({ unit: 'binary' });
  const members = {
    features: fc.array(parameters),
    key: text,
    sampler: text,
    picture: fc.uint8Array(),
    picker: text,
    mask: fc.uint8Array(),
    keywords: text,
    within: fc.array(text),
    parts: fc.boolean(),
    limit: fc.oneof(fc.nat(), fc.constant(Infinity)),
  };
  const property = fc.property(parameters, fc.record(members, { requiredKeys: [] }), (one, query) => {
    expect(featureParametersFromString(featureParametersToString(one))).toEqual(one);
    expect(catalogQueryFromString(catalogQueryToString(query))).toEqual(query);
  });
  fc.assert(property, { seed: 1998 });
});

test.each(['', 'qbic1:{"key":', 'qbic1:{"key":3}', 'qbic1:{"file":"a.png"}', 'qbic1:{"picture":"a.png"}'])(
  '%j is no query string',
  (text) => expect(() => catalogQueryFromString(text)).toThrow('This is no query string'),
);

test('a fault in the example is told without a query text, which the user never wrote', async () => {
  const catalog = await fromMemory(await patchworks(2));
  const error = await catalog.query({ features: [HISTOGRAM], picture: Buffer.from('no picture') }).catch((e) => e);
  expect(error).toMatchObject({ code: 'query', span: undefined, message: expect.stringMatching(/^example\b[^\n]*$/) });
});
