import { appendFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Kernel } from '../../../src/pictures/kernel/kernel.js';
import { compact, packingOf, scaleFor } from '../../../src/pictures/neural/compact.js';
import { modelFile, readModel } from '../../../src/pictures/neural/model.js';
import { scratch } from '../../support/scratch.js';
import { paint, patchworks, stable, watch } from '../gallery.js';
import { modelWith, newMachine, qdb } from './machine.js';

const KEEPING = 'Title Image type image features "histogram texture neural"';
const NAMES_THE_COMMAND = /needs its runtime and its model. Run "qdb model install"/;

async function install(options) {
  expect((await qdb('model', 'install', modelWith(options))).status).toBe(0);
}

/** Installs a model that notes the size of each batch that it gets. */
async function installWatched(options) {
  const log = join(scratch(), 'log');
  await install({ log, ...options });
  writeFileSync(log, '');
  return () => readFileSync(log, 'utf8').split('\n').filter(Boolean).map(Number);
}

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

test.each([KEEPING, 'Title Image type image features "neural"'])(
  'without the model, all else works: %s',
  async (schema) => {
    const { requests } = await newMachine();
    const folder = await patchworks(4, schema);
    const { relation, ids, warnings } = await watch(folder);
    await relation.index();
    expect(warnings).toEqual([expect.stringMatching(NAMES_THE_COMMAND)]);
    for (const query of ['like(#1)', 'like(#1, neural)', 'like("pictures/1.png", neural=.5, texture=.5)']) {
      await expect(ids(query)).rejects.toThrow(NAMES_THE_COMMAND);
    }
    expect(await ids('odd')).toEqual([1, 3]);
    expect(await ids('color(red)')).toHaveLength(4);
    expect((await ids('like(#2, texture)'))[0]).toBe(2);
    expect((await relation.sample('', { limit: 2 })).size).toBe(2);
    for (const command of ['info', 'check', 'stab', 'export']) expect((await qdb(command, folder)).status).toBe(0);
    writeFileSync(join(folder, 'pictures/4.png'), 'no picture');
    expect(await qdb('check', folder)).toMatchObject({ status: 1, stdout: expect.stringContaining('cannot be read') });
    expect(requests).toEqual([]);
  },
);

test('a relation that is open never mixes two models', async () => {
  await newMachine({ runtime: true });
  const { ids } = await watch(await patchworks(2));
  await expect(ids('like(#1, neural)')).rejects.toThrow('needs its model');
  await install();
  await expect(ids('like(#1, neural)')).rejects.toThrow('Open the relation again');
});

test('it leads the blend where it is kept, and serves weights, passes, boxes, masks and regions', async () => {
  await newMachine({ runtime: true });
  await install();
  const folder = scratch({
    Schema: `${KEEPING} Part type region`,
    Stable: stable(['Image: red.png', 'Image: blue.png', 'Image: both.png\nPart: left 0,0,50,100']),
    'red.png': await paint('red'),
    'blue.png': await paint('blue'),
    'both.png': await paint('blue', [['red', 0, 0, 50, 100]]),
    'corners.png': await paint('black', [
      ['white', 0, 0, 50, 100],
      ['white', 99, 99, 1, 1],
    ]),
  });
  const { relation, ranking, ids } = await watch(folder);
  const weights = Object.fromEntries((await relation.features()).map(({ name, weight }) => [name, weight]));
  expect(weights.neural).toBeGreaterThan(0.5);
  expect(weights.neural + weights.histogram + weights.texture).toBeCloseTo(1);
  expect(await ids('like(#1)')).toEqual([1, 3, 2]);
  const plain = await ranking('like(#1, neural)');
  expect(await ranking('like(#1, neural=2)')).toEqual(plain.map(([id, distance]) => [id, 2 * distance]));
  expect(await ids('like(#1, histogram, top=2) then only like(#2, neural)')).toEqual([3, 1]);
  expect(await ranking('like(#3, box="50,0,50,100", neural, top=1)')).toEqual([[2, 0]]);
  expect(await ranking('like(#3/left, neural, top=1)')).toEqual([[1, 0]]);
  expect(await ranking('Part:like(#1, neural)')).toEqual([[3, 0]]);
  expect(await ids('like(#3, mask="corners.png", neural, top=1)')).toEqual([1]);
});

test('vectors belong to their model: another analyses again, and the first finds its own once more', async () => {
  await newMachine({ runtime: true });
  const folder = await patchworks(5, KEEPING);
  const first = join(scratch(), 'log');
  await install({ log: first });
  await qdb('index', folder);
  const batches = await installWatched();
  await qdb('index', folder);
  expect(sum(batches())).toBe(5);
  await qdb('model', 'remove');
  expect((await qdb('index', folder, '--full')).status).toBe(0);
  await newMachine({ runtime: true });
  await install({ log: first });
  writeFileSync(first, '');
  expect((await qdb('search', folder, 'like(#4, neural)', '--format', 'numbers')).stdout).toMatch(/^4( \d){4}\n$/);
  expect(readFileSync(first, 'utf8')).toBe('');
});

test('analysis goes in batches, and after a crash of the runtime goes on where it stopped', async () => {
  await newMachine({ runtime: true });
  const folder = await patchworks(80, KEEPING);
  const crashIf = join(scratch(), 'crash');
  const batches = await installWatched({ crashIf });
  writeFileSync(crashIf, '');
  expect(await qdb('index', folder)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('ended with SIGKILL'),
  });
  const { features } = JSON.parse((await qdb('info', folder, '--format', 'json')).stdout).pictures;
  const { analysed } = features.find(({ name }) => name === 'neural');
  expect(analysed).toBeGreaterThan(0);
  const before = sum(batches());
  rmSync(crashIf);
  expect((await qdb('index', folder)).status).toBe(0);
  expect(sum(batches()) - before).toBe(80 - analysed);
  expect(Math.max(...batches())).toBeGreaterThan(1);
});

test('a damaged model is never run', async () => {
  await newMachine({ runtime: true });
  await install();
  appendFileSync(modelFile(readModel()), ' ');
  const { stderr } = await qdb('search', await patchworks(2), 'like(#1, neural)');
  expect(stderr).toContain('is damaged). Run "qdb model install" again.');
});

test('models of other shapes give the same vectors', async () => {
  await newMachine({ runtime: true });
  const folder = await patchworks(3, KEEPING);
  const dumps = [];
  for (const options of [{}, { shape: [1, 8, 8, 3] }, { form: 'tokens', shape: [3, 3, 8, 8] }, { form: 'map' }]) {
    await install(options);
    const { relation } = await watch(folder);
    dumps.push((await Promise.all([1, 2, 3].map((id) => relation.featureData(id, ['neural'])))).flat());
  }
  expect(dumps[0][0].vectors.neural).toHaveLength(12);
  for (const dump of dumps) expect(dump).toEqual(dumps[0]);
});

test('the distance between stored vectors is 1 minus the cosine', () => {
  const kernel = new Kernel();
  const packing = packingOf({ dimensions: 380 });
  const address = kernel.allocate(384);
  const embedding = fc.int8Array({ minLength: 380, maxLength: 380 }).map((levels) => Float32Array.from(levels));
  const dot = (a, b) => sum(a.map((value, at) => value * b[at]));
  fc.assert(
    fc.property(embedding, embedding, fc.integer({ min: 0, max: 10 }), (a, noise, share) => {
      const b = a.map((value, at) => (10 - share) * value + share * noise[at]);
      const sums = new Float32Array(1);
      kernel.view(address, 384).set(compact(b, packing));
      kernel.sumRows({ target: compact(a, packing), squared: true }, address, Uint8Array.of(1), sums);
      const cosine = dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));
      expect(Math.abs(sums[0] * scaleFor(packing) - (1 - cosine))).toBeLessThan(0.01);
    }),
    { seed: 1, numRuns: 100, unbiased: true },
  );
});
