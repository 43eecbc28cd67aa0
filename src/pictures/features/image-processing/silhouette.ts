import type { Picture } from '../feature.js';
import { findGround } from './ground.js';
import { boundsAbove, piecesOf } from './pieces.js';

/** A silhouette is a square of this side, 1 on the object and 0 around it. */
export const CANVAS = 136;
const MARGIN = 4;
/** A piece that is smaller than this share of the largest is dust, or a label. */
const SPECK = 0.02;

/** The object, or the inside of the mask, centred and at one size. Without either, it is the picture's own rectangle. */
export function silhouetteOf(picture: Picture): Uint8Array {
  const { width, height, mask } = picture;
  if (mask !== undefined) return enlarge(mask.map(Math.sign), width, height, 0.5);
  const { differences, unevenness } = findGround(picture);
  const threshold = objectThreshold(differences, unevenness);
  const pieces = piecesOf(
    differences.map((difference) => Number(difference > threshold)),
    width,
  );
  if (pieces.length === 0) return enlarge(differences.fill(1), width, height, 0.5);
  const largest = Math.max(...pieces.map((piece) => piece.length));
  for (const pixel of pieces.filter((piece) => piece.length < SPECK * largest).flat()) differences[pixel] = 0;
  return enlarge(differences, width, height, threshold);
}

/** Low enough to take in an object's pale parts, but above the ground's own blemishes. */
function objectThreshold(differences: Uint8Array, unevenness: number): number {
  const counts = new Uint32Array(256);
  for (const difference of differences) counts[difference]!++;
  const meanWithin = (from: number, to: number) => {
    let total = 0;
    let count = 0;
    for (let level = from; level < to; level++) {
      total += level * counts[level]!;
      count += counts[level]!;
    }
    return count === 0 ? from : total / count;
  };
  // Ridler and Calvard's iteration finds the level halfway between ground and object.
  let halfway = counts.findLastIndex(Boolean) >> 1;
  for (let round = 0; round < 8; round++)
    halfway = Math.floor((meanWithin(0, halfway + 1) + meanWithin(halfway + 1, 256)) / 2);
  return Math.max(4, Math.min(halfway, Math.max(0.6 * halfway, 2 * unevenness + 8)));
}

/** Interpolates before it compares with the threshold, so that a small object gets a smooth outline. */
function enlarge(levels: Uint8Array, width: number, height: number, threshold: number): Uint8Array {
  const { left, top, right, bottom } = boundsAbove(levels, width, threshold);
  const step = Math.max(right - left + 2, bottom - top + 2) / (CANVAS - 2 * MARGIN);
  const level = (x: number, y: number) => (x < 0 || y < 0 || x >= width || y >= height ? 0 : levels[y * width + x]!);
  const canvas = new Uint8Array(CANVAS * CANVAS);
  for (let row = MARGIN; row < CANVAS - MARGIN; row++) {
    const y = (top + bottom) / 2 + (row - (CANVAS - 1) / 2) * step;
    const above = Math.floor(y);
    for (let column = MARGIN; column < CANVAS - MARGIN; column++) {
      const x = (left + right) / 2 + (column - (CANVAS - 1) / 2) * step;
      const before = Math.floor(x);
      const upper = level(before, above) * (before + 1 - x) + level(before + 1, above) * (x - before);
      const lower = level(before, above + 1) * (before + 1 - x) + level(before + 1, above + 1) * (x - before);
      if (upper * (above + 1 - y) + lower * (y - above) > threshold) canvas[row * CANVAS + column] = 1;
    }
  }
  return canvas;
}
