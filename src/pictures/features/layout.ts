import type { Feature } from './feature.js';
import { gridCells } from './support/grid.js';
import { labBytes } from './support/oklab.js';

export const LAYOUT_SIDE = 8;

/** The mean colour of each cell of a grid. Cells outside a mask take the mean of the inside. */
export const layout: Feature = {
  name: 'layout',
  version: 1,
  bytes: 3 * LAYOUT_SIDE ** 2,
  scale: 1 / 4900,
  extract(picture) {
    const filling = picture.mask && gridCells(picture, 1)[0]!.mean;
    const cells = gridCells(picture, LAYOUT_SIDE);
    return Uint8Array.from(cells.flatMap(({ mean, cover }) => labBytes(filling && cover === 0 ? filling : mean)));
  },
};
