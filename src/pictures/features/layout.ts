import type { Feature } from './feature.js';
import { GRID_SIDE, gridCells, meanColor } from './image-processing/grid.js';
import { writeLab } from './image-processing/oklab.js';

/** The mean colour of each cell of a grid. Cells outside a mask take the mean of the inside. */
export const layout: Feature = {
  name: 'layout',
  version: 1,
  bytes: 3 * GRID_SIDE ** 2,
  scale: 1 / 4900,
  extract(picture) {
    const vector = new Uint8Array(layout.bytes);
    const filling = picture.mask && meanColor(picture);
    for (const [at, { mean, pixels }] of gridCells(picture).entries()) {
      writeLab(vector, 3 * at, filling && pixels === 0 ? filling : mean);
    }
    return vector;
  },
};
