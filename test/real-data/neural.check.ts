// Downloads the real runtime and model, as a user does, into a cache of its own.
import { cpSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { modelFile, readModel } from '../../src/pictures/neural/model.js';
import { stable, watch } from '../pictures/gallery.js';
import { root, run, scratch } from '../support/scratch.js';
import { cosine, draw } from './neural-drawings.js';

const cache = mkdtempSync(join(tmpdir(), 'qdb-model-'));
const references = JSON.parse(readFileSync(join(root, 'test/fixtures/dinov2-references.json'), 'utf8'));
const SCHEMA = 'Image type image features "histogram texture neural"';

const install = (...args) => run('qdb', ['model', 'install', ...args]);

async function expectTheReferences() {
  const folder = scratch({ Schema: SCHEMA, Stable: '' });
  const { relation } = await watch(folder);
  const paths = await draw(folder);
  expect(paths).toHaveLength(references.length);
  for (const [at, reference] of references.entries()) {
    const [{ vectors }] = await relation.featureData(readFileSync(paths[at]), ['neural']);
    expect(cosine(vectors.neural, reference)).toBeGreaterThan(0.999);
  }
}

beforeAll(() => {
  vi.stubEnv('XDG_CACHE_HOME', cache);
  expect(install()).toMatchObject({ status: 0, stdout: expect.stringContaining('facebook/dinov2-small is ready') });
});

afterAll(() => rmSync(cache, { recursive: true }));

test("the stored vectors agree with PyTorch's embeddings", expectTheReferences);

test('nearly every photograph is nearest to one of its own kind', async () => {
  const numbers = Array.from({ length: 100 }, (_, at) => at * 10);
  const Stable = stable(numbers.map((number) => `Image: ${join(root, '../shared/data/wang', `${number}.jpg`)}`));
  const { ids } = await watch(scratch({ Schema: SCHEMA, Stable }));
  const kindOf = (id) => Math.floor(numbers[id - 1] / 100);
  let right = 0;
  for (let id = 1; id <= numbers.length; id++) right += kindOf((await ids(`like(#${id})`))[1]) === kindOf(id);
  expect(right).toBeGreaterThanOrEqual(90);
});

test('a file that is no model is refused, and a model of your own is used', async () => {
  const config = { size: { shortest_edge: 256 }, crop_size: { height: 224, width: 224 } };
  const whole = readFileSync(modelFile(readModel()));
  const folder = scratch({ 'cut.onnx': whole.subarray(0, 1e6), 'preprocessor_config.json': JSON.stringify(config) });
  expect(install(join(folder, 'cut.onnx'))).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^\S*cut.onnx cannot be used: .*\n$/),
  });
  expect(readModel().id).toBe('dinov2-small');

  cpSync(modelFile(readModel()), join(folder, 'model.onnx'));
  expect(install(folder).status).toBe(0);
  expect(readModel().id).not.toBe('dinov2-small');
  await expectTheReferences();
  expect(install()).toMatchObject({ status: 0, stderr: '' });
  expect(readModel().id).toBe('dinov2-small');
});
