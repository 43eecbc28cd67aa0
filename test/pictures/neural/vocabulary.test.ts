import { join } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Vocabulary } from '../../../src/pictures/neural/vocabulary.js';
import { scratch } from '../../support/scratch.js';
import { tokenizerOf, writeVocabulary } from './tiny-siglip.js';

const LETTERS = ['a', 'b', '▁', 'é', '🐕'];

/** Each merge joins two tokens that there are already. */
const merges = fc.array(fc.tuple(fc.nat(), fc.nat()), { minLength: 5, maxLength: 40 }).map((picks) => {
  const tokens = [...LETTERS];
  const pairs = picks.map((pick) => {
    const pair = pick.map((at) => tokens[at % tokens.length]);
    if (pair.join('').length < 8) tokens.push(pair.join(''));
    return pair;
  });
  return [...new Map(pairs.map((pair) => [pair.join(' '), pair])).values()];
});
const sentences = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', ' ', 'é', '🐕', 'ж', '<eos>'), minLength: 1 }));

test('a sentence is split as the whole tokenizer splits it, and padded', async () => {
  const folder = scratch();
  let files = 0;
  await fc.assert(
    fc.asyncProperty(merges, sentences, async (merges, sentences) => {
      const [path, tokenizer] = [join(folder, String(files++)), tokenizerOf(merges)];
      await writeVocabulary(path, tokenizer, 1, () => [0]);
      for (const sentence of sentences) {
        const { ids } = new Tokenizer(tokenizer, {}).encode(sentence);
        const padded = [...ids, ...new Array(64 - ids.length).fill(0)];
        expect(new Vocabulary(path).tokenize(sentence, 64)).toEqual({ ids: padded, isCut: false });
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('a long sentence keeps the token that ends it, and embeddings come back to within a step', async () => {
  const [path, tokenizer] = [join(scratch(), 'vocabulary'), tokenizerOf([['a', 'b']])];
  await writeVocabulary(path, tokenizer, 2, (token) => (token === 'ab' ? [-3, 1] : [0, 0]));
  const vocabulary = new Vocabulary(path);
  const { ab } = tokenizer.model.vocab;
  expect(vocabulary.tokenize('abab', 3)).toEqual({ ids: [ab, ab, 1], isCut: false });
  expect(vocabulary.tokenize('ab'.repeat(500), 3)).toEqual({ ids: [ab, ab, 1], isCut: true });
  expect([...vocabulary.embeddings([0, ab])]).toEqual([0, 0, expect.closeTo(-3), expect.closeTo(1, 1)]);
});
