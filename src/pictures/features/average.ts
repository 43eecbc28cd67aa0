import type { Feature } from './feature.js';
import { meanColor } from './image-processing/grid.js';
import { type Rgb, writeLab } from './image-processing/oklab.js';

export function averageVector(color: Rgb): Uint8Array {
  const vector = new Uint8Array(average.bytes);
  writeLab(vector, 0, color);
  return vector;
}

/** The mean colour. */
export const average: Feature = {
  name: 'average',
  version: 1,
  bytes: 16,
  scale: 1 / 55,
  extract: (picture) => averageVector(meanColor(picture)),
};
