import type { Feature } from './feature.js';
import { gridCells } from './support/grid.js';
import { labBytes, type Rgb } from './support/oklab.js';

export function averageVector(color: Rgb): Uint8Array {
  const vector = new Uint8Array(average.bytes);
  vector.set(labBytes(color));
  return vector;
}

/** The mean colour. */
export const average: Feature = {
  name: 'average',
  version: 1,
  bytes: 16,
  scale: 1 / 55,
  extract: (picture) => averageVector(gridCells(picture, 1)[0]!.mean),
};
