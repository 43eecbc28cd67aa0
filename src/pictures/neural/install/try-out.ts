import type { Usage } from '../model.js';
import type { Network } from '../network.js';

/** The longest vector that the kernel takes. */
const MOST_DIMENSIONS = 16_384;
const SIDE = 32;

/** Runs a model on two patterns, and gives the length of its embeddings. A plain error says what is wrong. */
export async function tryOut(network: Network, model: Usage): Promise<number> {
  const pictures = [(at: number) => at / 12, (at: number) => (at % 3 ? 40 : at)].map((level) => {
    const rgb = Uint8Array.from({ length: 3 * SIDE * SIDE }, (_, at) => level(at));
    return { width: SIDE, height: SIDE, rgb };
  });
  const [one, other] = (await network.embed(pictures, model)) as [Float32Array, Float32Array];
  if (one.length < 2 || one.length > MOST_DIMENSIONS) {
    throw new Error(`its output "${model.output}" has a length of ${one.length}, not 2 to ${MOST_DIMENSIONS}`);
  }
  if (![...one, ...other].every(Number.isFinite) || one.every((value, at) => value === other[at])) {
    throw new Error(`its output "${model.output}" does not tell two pictures apart`);
  }
  return one.length;
}
