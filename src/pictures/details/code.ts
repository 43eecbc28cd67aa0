// From a descriptor to bits. Its components along fixed axes give a word, and mixtures of them a code of 128 bits.
import { latin1Bytes, onesIn } from '../../base/bytes.js';
import { once } from '../../base/once.js';
import { AXES, MEAN } from './axes.js';
import { DESCRIPTOR_LENGTH } from './describe.js';
import { WORD_BITS } from './keypoints.js';
import { AT, floatsAt, kernel } from './workspace.js';

const COMPONENTS = 64;
const CODE_BITS = 128;
/** The index compares a code's first half among keypoints of one word, so the word's components count less there. */
const TOLD_BY_WORD = 0.4;
const MEAN_STEPS = 1024;
/** Any two patterns of signs would do. Each makes 64 mixtures, at right angles to each other, of a Hadamard matrix. */
const FLIPS = [0x9e3779b9, 0x7f4a7c15, 0x85ebca6b, 0xc2b2ae35];

const prepared = once(() => {
  const mean = latin1Bytes(atob(MEAN));
  const matrix = floatsAt('axes');
  for (const [axis, text] of AXES.entries()) {
    for (const [at, byte] of latin1Bytes(atob(text)).entries()) {
      matrix[at * COMPONENTS + axis] = byte - 128;
      matrix[DESCRIPTOR_LENGTH * COMPONENTS + axis]! -= ((byte - 128) * mean[at]!) / MEAN_STEPS;
    }
  }
  // One more input, always 1, takes the mean off.
  floatsAt('descriptor')[DESCRIPTOR_LENGTH] = 1;
  const mixer = floatsAt('mixer');
  for (let component = 0; component < COMPONENTS; component++) {
    for (let bit = 0; bit < CODE_BITS; bit++) {
      const weight = bit < 64 && component < WORD_BITS ? TOLD_BY_WORD : 1;
      const flip = FLIPS[2 * (bit >> 6) + (component >> 5)]! >>> (component & 31);
      mixer[component * CODE_BITS + bit] = (onesIn(component & bit) ^ flip) & 1 ? -weight : weight;
    }
  }
  return { run: kernel().run, components: floatsAt('components') };
});

/** Stores the code of the descriptor that was made last at `target[at]` and on, and gives its word. */
export function encodeLast(target: Uint32Array, at: number): number {
  const { run } = prepared();
  run.multiply(AT.descriptor, DESCRIPTOR_LENGTH + 1, AT.axes, COMPONENTS, AT.components);
  run.multiply(AT.components, COMPONENTS, AT.mixer, CODE_BITS, AT.mixed);
  for (let part = 0; part < CODE_BITS / 32; part++) target[at + part] = run.signs(AT.mixed + 128 * part);
  return run.signs(AT.components) & (2 ** WORD_BITS - 1);
}

/**
 * Fills `words` with those that the same keypoint may have in another copy: the word that `encodeLast` just gave, with
 * its least certain bits set in every way. The length of `words` is a power of 2.
 */
export function fillLikelyWords(word: number, words: Uint32Array): void {
  const { components } = prepared();
  words[0] = word;
  for (let filled = 1, taken = 0; filled < words.length; filled *= 2) {
    let weakest = -1;
    for (let bit = 0; bit < WORD_BITS; bit++) {
      if (taken & (1 << bit)) continue;
      if (weakest < 0 || Math.abs(components[bit]!) < Math.abs(components[weakest]!)) weakest = bit;
    }
    taken |= 1 << weakest;
    for (let at = 0; at < filled; at++) words[filled + at] = words[at]! ^ (1 << weakest);
  }
}
