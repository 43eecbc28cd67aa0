import type { Picture } from '../feature.js';
import type { Rgb } from './oklab.js';

export interface Cell {
  /** Black where nothing of the cell belongs to the picture. */
  readonly mean: Rgb;
  /** The share of the cell that belongs to the picture. */
  readonly cover: number;
}

/** The cells of a square grid stretched over the picture, row by row. */
export function gridCells({ width, height, rgb, mask }: Picture, side: number): Cell[] {
  const cells: Cell[] = [];
  for (let row = 0; row < side; row++) {
    const top = Math.floor((row * height) / side);
    const bottom = Math.max(top + 1, Math.floor(((row + 1) * height) / side));
    for (let column = 0; column < side; column++) {
      const left = Math.floor((column * width) / side);
      const right = Math.max(left + 1, Math.floor(((column + 1) * width) / side));
      let red = 0;
      let green = 0;
      let blue = 0;
      let count = 0;
      for (let y = top; y < bottom; y++) {
        for (let pixel = y * width + left, end = y * width + right; pixel < end; pixel++) {
          if (mask !== undefined && mask[pixel] === 0) continue;
          red += rgb[3 * pixel]!;
          green += rgb[3 * pixel + 1]!;
          blue += rgb[3 * pixel + 2]!;
          count++;
        }
      }
      const pixels = count || 1;
      const cover = count / ((right - left) * (bottom - top));
      cells.push({ mean: [red / pixels, green / pixels, blue / pixels], cover });
    }
  }
  return cells;
}
