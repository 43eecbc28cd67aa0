import { QdbError } from '../../../base/errors.js';
import type { Picture, Probe } from '../feature.js';
import { gridCells } from '../image-processing/grid.js';
import { layout } from '../layout.js';
import { paintProbe } from './paint.js';

/** Ranks by colour at the places where a sketch is painted, which are those inside its mask. */
export function drawingProbe(sketch: Picture): Probe {
  const covered = gridCells(sketch).map(({ cover }) => cover);
  if (!covered.some(Boolean)) {
    throw new QdbError('query', 'Nothing is painted in the drawing. Expected at least one patch of colour.');
  }
  return paintProbe(layout, layout.extract(sketch), covered);
}
