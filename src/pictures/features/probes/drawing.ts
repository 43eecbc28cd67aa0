import { QdbError } from '../../../base/errors.js';
import type { Picture, Probe } from '../feature.js';
import { LAYOUT_SIDE, layout } from '../layout.js';
import { gridCells } from '../support/grid.js';

/** The weight of a cell that is painted all over. */
const FULL_WEIGHT = 64;

/** Ranks by colour at the places where a sketch is painted, which are those inside its mask. */
export function drawingProbe(sketch: Picture): Probe {
  const cells = gridCells(sketch, LAYOUT_SIDE);
  const weights = Uint8Array.from({ length: layout.bytes }, (_, at) =>
    Math.ceil(FULL_WEIGHT * cells[Math.floor(at / 3)]!.cover),
  );
  const total = weights.reduce((sum, weight) => sum + weight);
  if (total === 0)
    throw new QdbError('query', 'Nothing is painted in the drawing. Expected at least one patch of colour.');
  return { feature: layout, target: layout.extract(sketch), weights, scale: (layout.scale * layout.bytes) / total };
}
