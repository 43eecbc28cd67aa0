import matchingCode from '#wasm/matching';
import { loadRoutines } from '../../base/routines.js';
import { GREY_SIDE } from '../features/fingerprint.js';
import type { Grid } from './miniature.js';
import type { Warp } from './warp.js';

/** The five numbers of a warp, then a gain and an offset of the grey levels. */
const UNKNOWNS = 7;
const COLUMNS = UNKNOWNS + 1;
const ROWS = 4 * COLUMNS * COLUMNS;
const { buffer, run } = loadRoutines<'sumProducts'>(matchingCode, ROWS + 4 * COLUMNS * GREY_SIDE ** 2);
const equations = new Float32Array(buffer, 0, COLUMNS * COLUMNS);
/** One for each cell: how its level would change with each unknown, and the level that it should have. */
const rows = new Float32Array(buffer, ROWS);
const steps = new Float64Array(UNKNOWNS);

/** One step of Lucas and Kanade's method: a better warp, given what `warp` pulled onto the grid of `target`. */
export function improve(warp: Warp, target: Grid, pulled: Float32Array): Warp {
  const { side, levels } = target;
  let end = 0;
  for (let row = 1; row < side - 1; row++) {
    const y = (row + 0.5) / side - 0.5;
    // Half of the cells, as on a chessboard, are plenty.
    for (let column = 1 + (row & 1), cell = row * side + column; column < side - 1; column += 2, cell += 2) {
      const dx = ((pulled[cell + 1]! - pulled[cell - 1]!) * side) / 2;
      const dy = ((pulled[cell + side]! - pulled[cell - side]!) * side) / 2;
      if (Number.isNaN(dx + dy)) continue;
      const x = (column + 0.5) / side - 0.5;
      rows[end++] = dx * x;
      rows[end++] = dy * y;
      rows[end++] = dx;
      rows[end++] = dy;
      rows[end++] = dy * x - dx * y;
      rows[end++] = pulled[cell]! - 128;
      rows[end++] = 100;
      rows[end++] = levels[cell]! - 128;
    }
  }
  run.sumProducts(ROWS, end / COLUMNS, 0);
  solve();
  const gain = Math.max(0.5, steps[5]!);
  return {
    scaleX: warp.scaleX * (1 + steps[0]! / gain),
    scaleY: warp.scaleY * (1 + steps[1]! / gain),
    shiftX: warp.shiftX + (warp.scaleX * steps[2]!) / gain,
    shiftY: warp.shiftY + (warp.scaleY * steps[3]!) / gain,
    tilt: warp.tilt + steps[4]! / gain,
  };
}

/** Gauss's elimination on the upper half of the symmetric equations, into `steps`. */
function solve(): void {
  // Stripes say nothing about a shift along them; a little more on the diagonal leaves such unknowns at 0.
  const damping = 2e-4 * (equations[2 * COLUMNS + 2]! + equations[3 * COLUMNS + 3]!) + 1;
  for (let i = 0; i < UNKNOWNS; i++) {
    equations[i * COLUMNS + i]! += damping;
    for (let below = i + 1; below < UNKNOWNS; below++) {
      const factor = equations[i * COLUMNS + below]! / equations[i * COLUMNS + i]!;
      for (let j = below; j < COLUMNS; j++) equations[below * COLUMNS + j]! -= factor * equations[i * COLUMNS + j]!;
    }
  }
  for (let i = UNKNOWNS - 1; i >= 0; i--) {
    let rest = equations[i * COLUMNS + UNKNOWNS]!;
    for (let j = i + 1; j < UNKNOWNS; j++) rest -= equations[i * COLUMNS + j]! * steps[j]!;
    steps[i] = rest / equations[i * COLUMNS + i]!;
  }
}
