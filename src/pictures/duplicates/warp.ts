import type { Grid } from './miniature.js';

/** Where a point of one window lies in another, both measured from their centres in parts of their sides. */
export interface Warp {
  readonly scaleX: number;
  readonly scaleY: number;
  readonly shiftX: number;
  readonly shiftY: number;
  /** A small angle, in radians. */
  readonly tilt: number;
}

export const NO_WARP: Warp = { scaleX: 1, scaleY: 1, shiftX: 0, shiftY: 0, tilt: 0 };

/** Fills `to` with what lies in `from` at each of its cells; NaN where that is outside, or within the share `rim` of either's edge. */
export function pull(from: Grid, { scaleX, scaleY, shiftX, shiftY, tilt }: Warp, to: Float32Array, rim = 0): void {
  const { side, levels } = from;
  const last = side - 1;
  const middle = last / 2;
  const [low, high] = [rim * side - 0.25, last - rim * side + 0.25];
  for (let row = 0, cell = 0; row < side; row++) {
    let x = middle + shiftX * side - scaleX * middle - tilt * (row - middle);
    let y = middle + shiftY * side + scaleY * (row - middle) - tilt * middle;
    for (let column = 0; column < side; column++, cell++, x += scaleX, y += tilt) {
      const isInside = x > low && y > low && x < high && y < high;
      if (!isInside || Math.min(row, column) < low || Math.max(row, column) > high) {
        to[cell] = Number.NaN;
        continue;
      }
      const left = x < last ? x | 0 : last - 1;
      const top = y < last ? y | 0 : last - 1;
      const at = top * side + left;
      const upper = levels[at]! + (x - left) * (levels[at + 1]! - levels[at]!);
      const lower = levels[at + side]! + (x - left) * (levels[at + side + 1]! - levels[at + side]!);
      to[cell] = upper + (y - top) * (lower - upper);
    }
  }
}
