/*
 * An embedding is brought to length 1 and stored with a byte a component. Half the summed squares of the
 * differences between two such vectors is 1 minus their cosine.
 */
import { spread } from './hadamard.js';
import type { ModelDesign } from './model.js';

const ZERO = 128;

/** How a model's embeddings are stored. */
export interface Packing {
  readonly dimensions: number;
  /** Bytes to a unit. */
  readonly gain: number;
  /** Each component is first spread over this many. */
  readonly block: number;
}

export function packingOf({ dimensions, text }: Pick<ModelDesign, 'dimensions' | 'text'>): Packing {
  // SigLIP has components of up to 0.7, and a sentence's cosines with all pictures lie within 0.2 of each other. Spread
  // out, no component passes a quarter, and the steps are fine enough to keep their order.
  if (text) return { dimensions, gain: 511, block: 256 };
  // In a long embedding hardly any component passes a half, so the steps can be finer.
  return { dimensions, gain: dimensions < 128 ? 127 : 255, block: 1 };
}

/** Turns the kernel's sum of squares into 1 minus the cosine. */
export function scaleFor({ gain }: Packing): number {
  return 1 / (2 * gain ** 2);
}

export function compact(embedding: Float32Array, { gain, block }: Packing): Uint8Array {
  const length = Math.sqrt(embedding.reduce((sum, component) => sum + component * component, 0));
  const factor = length > 0 ? gain / length : 0;
  const bytes = new Uint8ClampedArray(Math.ceil(embedding.length / 16) * 16).fill(ZERO);
  for (const [at, component] of spread(embedding.slice(), block).entries()) bytes[at] = ZERO + factor * component;
  return new Uint8Array(bytes.buffer);
}

export function expand(vector: Uint8Array, { dimensions, gain, block }: Packing): number[] {
  const levels = Float32Array.from(vector.subarray(0, dimensions), (byte) => byte - ZERO);
  return Array.from(spread(levels, block), (level) => Math.round((level / gain) * 1e4) / 1e4);
}
