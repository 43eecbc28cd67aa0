// A model for `meaning` on the stand-in runtime, which knows the words red, green and blue.
import { createHash } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadHashing } from '../../../src/base/hashing.js';
import { encodeVocabulary } from '../../../src/pictures/neural/install/write-vocabulary.js';
import {
  currentFile,
  featurePath,
  modelFile,
  SIGLIP,
  textHalfFile,
  vocabularyFile,
} from '../../../src/pictures/neural/model.js';
import { scratch } from '../../support/scratch.js';

const WIDTH = 256;
const COLOURS = ['red', 'green', 'blue'];

/** Like SigLIP's: a space starts a word, an unknown character goes as its bytes, and a token ends the sentence. */
export function tokenizerOf(merges) {
  const bytes = Array.from({ length: 256 }, (_, byte) => `<0x${byte.toString(16).padStart(2, '0').toUpperCase()}>`);
  const tokens = new Set([
    '<pad>',
    '<eos>',
    '<unk>',
    ...bytes,
    ...merges.flat(),
    ...merges.map((pair) => pair.join('')),
  ]);
  const parts = [{ Sequence: { id: 'A', type_id: 0 } }, { SpecialToken: { id: '<eos>', type_id: 0 } }];
  return {
    padding: { pad_id: 0 },
    added_tokens: ['<pad>', '<eos>'].map((content, id) => ({ id, content, special: true, normalized: false })),
    normalizer: { type: 'Replace', pattern: { String: ' ' }, content: '▁' },
    pre_tokenizer: null,
    post_processor: { type: 'TemplateProcessing', single: parts, pair: parts },
    decoder: null,
    model: {
      type: 'BPE',
      unk_token: '<unk>',
      byte_fallback: true,
      vocab: Object.fromEntries([...tokens].map((token, id) => [token, id])),
      merges,
    },
  };
}

export async function writeVocabulary(path, tokenizer, width, rowOf) {
  await loadHashing();
  const rows = Object.keys(tokenizer.model.vocab).map(rowOf);
  const parts = encodeVocabulary(tokenizer, width, (first, end) => Float32Array.from(rows.slice(first, end).flat()));
  writeFileSync(path, Buffer.concat(parts));
}

/** A colour's word has a cosine of 0.2 with a picture of that colour, as a good sentence has under the real model. */
function rowOf(token) {
  const row = new Array(WIDTH).fill(0);
  if (token === '<eos>') row[WIDTH - 1] = 0.01;
  if (!COLOURS.includes(token)) return row;
  for (let at = 0; at < 12; at++) row[at] = Math.floor(at / 4) === COLOURS.indexOf(token) ? 1 : -1;
  row[100] = Math.sqrt(12 * 24);
  return row;
}

/** Puts it in the cache. `runs` tells how many pictures and sentences it has been given. */
export async function installTinySiglip() {
  const log = join(scratch({ log: '' }), 'log');
  const halves = ['wide', 'text'].map((form) => JSON.stringify({ form, log }));
  const [sha256, ofText] = halves.map((half) => createHash('sha256').update(half).digest('hex'));
  const model = { ...SIGLIP, side: 8, dimensions: WIDTH, id: 'tiny', sha256, text: { tokens: 16, sha256: ofText } };
  const merges = COLOURS.flatMap((word) => [...word].slice(1).map((letter, at) => [word.slice(0, at + 1), letter]));
  mkdirSync(featurePath('meaning'), { recursive: true });
  writeFileSync(modelFile(model), halves[0]);
  writeFileSync(textHalfFile(model), halves[1]);
  // The merges of "green" go first, or those of "red" would take its letters.
  await writeVocabulary(vocabularyFile(model), tokenizerOf([...merges.slice(2), ...merges.slice(0, 2)]), WIDTH, rowOf);
  writeFileSync(currentFile('meaning'), JSON.stringify(model));
  const runs = () => {
    const lines = readFileSync(log, 'utf8').split('\n');
    const pictures = lines.reduce((sum, line) => sum + (Number(line) || 0), 0);
    return { pictures, sentences: lines.filter((line) => line === 'sentence').length };
  };
  return { model, runs };
}
