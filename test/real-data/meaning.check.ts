// Downloads the real runtime and SigLIP 2, as a user does, into a cache of its own.
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { loadHashing } from '../../src/base/hashing.js';
import { MeaningFeature } from '../../src/pictures/neural/feature.js';
import { featurePath, SIGLIP, vocabularyFile } from '../../src/pictures/neural/model.js';
import { Vocabulary } from '../../src/pictures/neural/vocabulary.js';
import { plainSentence } from '../../src/pictures/sentences.js';
import { stable, watch } from '../pictures/gallery.js';
import { root, run, scratch } from '../support/scratch.js';
import { cosine, draw, SENTENCES } from './neural-drawings.js';

const cache = mkdtempSync(join(tmpdir(), 'qdb-model-'));
const references = JSON.parse(readFileSync(join(root, 'test/fixtures/siglip-references.json'), 'utf8'));
const SCHEMA = 'Image type image';

beforeAll(() => {
  vi.stubEnv('XDG_CACHE_HOME', cache);
  expect(run('qdb', ['model', 'install', '--feature', 'meaning'])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining(`${SIGLIP.name} is ready`),
  });
  expect(readdirSync(featurePath('meaning'))).not.toContain('model.safetensors');
});

afterAll(() => rmSync(cache, { recursive: true }));

test("the pictures' stored vectors agree with PyTorch's embeddings", async () => {
  const folder = scratch({ Schema: SCHEMA, Stable: '' });
  const { relation } = await watch(folder);
  const paths = await draw(folder);
  expect(paths).toHaveLength(references.pictures.length);
  for (const [at, reference] of references.pictures.entries()) {
    const [{ vectors }] = await relation.featureData(readFileSync(paths[at]), ['meaning']);
    expect(cosine(vectors.meaning, reference)).toBeGreaterThan(0.99);
  }
});

test("the sentences have PyTorch's tokens, and agree with its embeddings", async () => {
  await loadHashing();
  const sentences = SENTENCES.map(plainSentence);
  const vocabulary = new Vocabulary(vocabularyFile(SIGLIP));
  expect(sentences.map((sentence) => vocabulary.tokenize(sentence, 64).ids)).toEqual(references.tokens);
  const feature = new MeaningFeature();
  for (const [at, sentence] of sentences.entries()) {
    const { vector } = await feature.describeSentence(sentence);
    expect(cosine(feature.readable(vector), references.sentences[at])).toBeGreaterThan(0.99);
  }
});

test('photographs are found by their kind, in English and in German', async () => {
  const numbers = Array.from({ length: 40 }, (_, at) => at * 25);
  const Stable = stable(numbers.map((number) => `Image: ${join(root, '../shared/data/wang', `${number}.jpg`)}`));
  const { ids } = await watch(scratch({ Schema: SCHEMA, Stable }));
  for (const [kind, ...sentences] of [
    [3, 'a bus', 'ein Bus'],
    [4, 'a dinosaur', 'ein Dinosaurier'],
    [5, 'elephants', 'Elefanten'],
    [7, 'horses in a meadow', 'Pferde auf einer Wiese'],
  ]) {
    for (const sentence of sentences) {
      const kinds = (await ids(`shows:("${sentence}", top=4)`)).map((id) => Math.floor(numbers[id - 1] / 100));
      expect(kinds, sentence).toEqual([kind, kind, kind, kind]);
    }
  }
});
