/*
 * An embedding is brought to length 1 and stored with a byte a component. Half the summed squares of the
 * differences between two such vectors is 1 minus their cosine.
 */

const ZERO = 128;

/** Bytes to a unit. In a long embedding hardly any component passes a half, so the steps can be finer. */
function gainFor(dimensions: number): number {
  return dimensions < 128 ? 127 : 255;
}

/** Turns the kernel's sum of squares into 1 minus the cosine. */
export function scaleFor(dimensions: number): number {
  return 1 / (2 * gainFor(dimensions) ** 2);
}

export function compact(embedding: Float32Array): Uint8Array {
  const length = Math.sqrt(embedding.reduce((sum, component) => sum + component * component, 0));
  const factor = length > 0 ? gainFor(embedding.length) / length : 0;
  const bytes = new Uint8ClampedArray(Math.ceil(embedding.length / 16) * 16).fill(ZERO);
  for (const [at, component] of embedding.entries()) bytes[at] = ZERO + factor * component;
  return new Uint8Array(bytes.buffer);
}

export function expand(vector: Uint8Array, dimensions: number): number[] {
  const gain = gainFor(dimensions);
  return Array.from(vector.subarray(0, dimensions), (byte) => Math.round(((byte - ZERO) / gain) * 1e4) / 1e4);
}
