import { DIRECTIONS, type Plane, sumGradients } from './planes.js';

/**
 * The strength of the edges in each of `bins` directions, for each cell of a grid. Over a `half` turn, a step from
 * dark to light counts as the same as one from light to dark.
 */
export function edgeDirections(plane: Plane, side: number, bins: number, turn: 'half' | 'whole'): Float64Array {
  const sums = sumGradients(plane, side);
  const strengths = new Float64Array(side * side * bins);
  for (let at = 0; at < sums.length; at++) {
    const first = Math.floor(at / DIRECTIONS) * bins;
    const place = ((at % DIRECTIONS) * bins * (turn === 'half' ? 2 : 1)) / DIRECTIONS;
    const bin = Math.floor(place);
    strengths[first + (bin % bins)]! += sums[at]! * (bin + 1 - place);
    strengths[first + ((bin + 1) % bins)]! += sums[at]! * (place - bin);
  }
  return strengths;
}

/** From 0, where the strengths of a half turn favour no direction, to 1, where they have only one. */
export function alignment(strengths: Float64Array): number {
  let x = 0;
  let y = 0;
  let total = 0;
  strengths.forEach((strength, bin) => {
    x += strength * Math.cos((2 * Math.PI * bin) / strengths.length);
    y += strength * Math.sin((2 * Math.PI * bin) / strengths.length);
    total += strength;
  });
  return Math.hypot(x, y) / (total || 1);
}
