import { GREY_SIDE } from '../features/fingerprint.js';
import type { Extent, Facts, Grid, Miniature } from './miniature.js';

/** A block of cells is 4 by 4. */
const BLOCKS_A_SIDE = GREY_SIDE / 4;
/** Puts a block in which the edges are unrelated over the limit for copies, whatever the others are like. */
const BLOCK_WEIGHT = 0.011;

/** The strength that each cell of a core counts for at least, so that the grain of a blank one is no mismatch. */
const BLANK_CELL = 0.08;

/** The first and the last cell along an axis. */
type Span = readonly [number, number];

const slopes = new Float32Array(4 * GREY_SIDE ** 2);
const blockOfSlopes = new Uint8Array(GREY_SIDE ** 2);
const blocks = new Float32Array(BLOCKS_A_SIDE ** 2);

/**
 * How unlike the edges of two aligned grids are: 0 for the same, 1 for unrelated. Strong edges are damped,
 * or a frame or a page's margin that two pictures share would outweigh all that is inside it.
 */
export function edgeMismatch(grid: Grid, pulled: Float32Array): number {
  const whole = [0, grid.side - 1] as const;
  const { cells, apart, together } = compareSlopes(grid, pulled, whole, whole);
  // Grids that overlap by less than a third count as unrelated.
  if (cells < grid.levels.length / 3 || together === 0) return 1;
  let worst = 0;
  for (let block = 0; block < blocks.length; block++) worst = Math.max(worst, blocks[block]!);
  return Math.max(apart / together, BLOCK_WEIGHT * worst);
}

/** The same for the core alone, by its own contrast: a faded photograph counts for little beside its mount. */
export function coreMismatch(grid: Grid, pulled: Float32Array, { across, down }: Facts): number {
  const { cells, apart, together } = compareSlopes(grid, pulled, coreCells(across), coreCells(down));
  return apart / (together + BLANK_CELL * cells || 1);
}

function coreCells({ start, length, coreStart, coreLength }: Extent): Span {
  const edge = (pixel: number) => Math.round(((pixel - start) * GREY_SIDE) / length);
  return [Math.max(0, edge(coreStart)), Math.min(GREY_SIDE, edge(coreStart + coreLength)) - 1];
}

/** Sums how far the damped slopes are `apart`, also in `blocks`, and how strong they are `together`. */
function compareSlopes({ side, levels }: Grid, pulled: Float32Array, [left, right]: Span, [top, bottom]: Span) {
  let end = 0;
  let ownTotal = 0;
  let otherTotal = 0;
  for (let row = top; row < bottom; row++) {
    for (let cell = row * side + left; cell < row * side + right; cell++) {
      const falling = pulled[cell + side + 1]! - pulled[cell]!;
      const rising = pulled[cell + 1]! - pulled[cell + side]!;
      if (Number.isNaN(falling + rising)) continue;
      const ownFalling = levels[cell + side + 1]! - levels[cell]!;
      const ownRising = levels[cell + 1]! - levels[cell + side]!;
      blockOfSlopes[end >> 2] = (row >> 2) * BLOCKS_A_SIDE + ((cell - row * side) >> 2);
      slopes[end++] = ownFalling;
      slopes[end++] = ownRising;
      slopes[end++] = falling;
      slopes[end++] = rising;
      ownTotal += Math.abs(ownFalling) + Math.abs(ownRising);
      otherTotal += Math.abs(falling) + Math.abs(rising);
    }
  }
  const ownUsual = ((2 * ownTotal) / end + 1) ** 2;
  const otherUsual = ((2 * otherTotal) / end + 1) ** 2;
  let apart = 0;
  let together = 0;
  blocks.fill(0);
  for (let at = 0; at < end; at += 4) {
    const a = slopes[at]!;
    const b = slopes[at + 1]!;
    const c = slopes[at + 2]!;
    const d = slopes[at + 3]!;
    const own = 1 / Math.sqrt(a * a + b * b + ownUsual);
    const other = 1 / Math.sqrt(c * c + d * d + otherUsual);
    const gap = (a * own - c * other) ** 2 + (b * own - d * other) ** 2;
    apart += gap;
    blocks[blockOfSlopes[at >> 2]!]! += gap;
    together += (a * a + b * b) * own * own + (c * c + d * d) * other * other;
  }
  return { cells: end / 4, apart, together };
}

/** Colour this faint is a tint of the paper or the scanner, which brightening takes away. */
const TINT = 10;

/** How unlike two aligned pairs of colour planes are: 0 for the same, about 1 for a colour against none. */
export function colorMismatch(first: Miniature, second: Miniature, slack = TINT): number {
  const [blue, red, otherBlue, otherRed] = [first.blue.levels, first.red.levels, second.blue.levels, second.red.levels];
  let own = 0;
  let other = 0;
  let cells = 0;
  for (let cell = 0; cell < blue.length; cell++) {
    if (Number.isNaN(otherBlue[cell])) continue;
    own += blue[cell]! ** 2 + red[cell]! ** 2;
    other += otherBlue[cell]! ** 2 + otherRed[cell]! ** 2;
    cells++;
  }
  // Brightening and printing inks change how strong the colours are, and much less which they are.
  const faint = cells * TINT ** 2;
  const gain = Math.max(3 / 4, Math.min(4 / 3, Math.sqrt((own + faint) / (other + faint))));
  let apart = 0;
  for (let cell = 0; cell < blue.length; cell++) {
    const gap = Math.sqrt((blue[cell]! - gain * otherBlue[cell]!) ** 2 + (red[cell]! - gain * otherRed[cell]!) ** 2);
    if (gap > slack) apart += (gap - slack) ** 2;
  }
  return Math.sqrt(apart / (Math.max(own, gain * gain * other) + faint));
}

/** The share of the cells that have plainly another colour, however well the rest agree. */
export function clashingShare(first: Miniature, second: Miniature): number {
  const [blue, red, otherBlue, otherRed] = [first.blue.levels, first.red.levels, second.blue.levels, second.red.levels];
  const clashes = blue.filter((_, cell) => {
    const apart = Math.hypot(blue[cell]! - otherBlue[cell]!, red[cell]! - otherRed[cell]!);
    const stronger = Math.max(Math.hypot(blue[cell]!, red[cell]!), Math.hypot(otherBlue[cell]!, otherRed[cell]!));
    return apart > stronger / 2 + 2 * TINT;
  });
  return clashes.length / blue.length;
}
