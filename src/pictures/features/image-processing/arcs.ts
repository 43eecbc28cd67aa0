import { SAMPLES } from './harmonics.js';
import type { Outline } from './outline.js';

/**
 * Measures of the arc around each point of an outline, as parts of its length, after Wang and Gao's string cuts.
 * Long arcs show the overall form of a shape, and short ones its protrusions and corners.
 */
export interface Arcs {
  /** The mean distance from the chord: outward is positive. */
  readonly bulge: Float64Array;
  /** From 1, all outside the chord, to -1, all inside. */
  readonly side: Float64Array;
  /** The length of the chord. */
  readonly straightness: Float64Array;
}

/** A point nearer to the chord than this many pixels is on neither side, or a straight edge would give noise. */
const ON_CHORD = 0.3;

/** Each arc reaches `reach` points to both sides. */
export function arcsOf({ x, y }: Outline, reach: number): Arcs {
  const wrap = (point: number) => point & (SAMPLES - 1);
  const perimeter = x.reduce((sum, _, at) => sum + Math.hypot(x[wrap(at + 1)]! - x[at]!, y[wrap(at + 1)]! - y[at]!), 0);
  const points = 2 * reach;
  const length = (perimeter * points) / SAMPLES || 1;
  const arcs = {
    bulge: new Float64Array(SAMPLES),
    side: new Float64Array(SAMPLES),
    straightness: new Float64Array(SAMPLES),
  };
  for (let centre = 0; centre < SAMPLES; centre++) {
    const start = wrap(centre - reach);
    const dx = x[wrap(centre + reach)]! - x[start]!;
    const dy = y[wrap(centre + reach)]! - y[start]!;
    const chord = Math.hypot(dx, dy);
    arcs.straightness[centre] = chord / length;
    for (let step = 1; step < points && chord > 0; step++) {
      const point = wrap(start + step);
      const height = ((x[point]! - x[start]!) * dy - (y[point]! - y[start]!) * dx) / chord;
      arcs.bulge[centre]! += height / length / points;
      arcs.side[centre]! += Math.max(-1, Math.min(1, height / ON_CHORD)) / points;
    }
  }
  return arcs;
}
