import type { Picture } from '../feature.js';
import { oncePer } from './memo.js';
import type { Rgb } from './oklab.js';

export const GRID_SIDE = 8;

export interface Cell {
  /** Of the pixels that belong to the picture; black if there are none. */
  readonly mean: Rgb;
  readonly pixels: number;
  /** The share of the cell that belongs to the picture. */
  readonly cover: number;
}

/** The cells of a square grid stretched over the picture, row by row. */
export const gridCells = oncePer((picture: Picture): Cell[] => {
  const cells: Cell[] = [];
  const start = (index: number, length: number) => Math.floor((index * length) / GRID_SIDE);
  for (let row = 0; row < GRID_SIDE; row++) {
    const top = start(row, picture.height);
    const bottom = Math.max(top + 1, start(row + 1, picture.height));
    for (let column = 0; column < GRID_SIDE; column++) {
      const left = start(column, picture.width);
      cells.push(cellOf(picture, left, top, Math.max(left + 1, start(column + 1, picture.width)), bottom));
    }
  }
  return cells;
});

function cellOf({ width, rgb, mask }: Picture, left: number, top: number, right: number, bottom: number): Cell {
  let red = 0;
  let green = 0;
  let blue = 0;
  let pixels = 0;
  for (let y = top; y < bottom; y++) {
    for (let pixel = y * width + left, end = y * width + right, at = 3 * pixel; pixel < end; pixel++, at += 3) {
      if (mask !== undefined && mask[pixel] === 0) continue;
      red += rgb[at]!;
      green += rgb[at + 1]!;
      blue += rgb[at + 2]!;
      pixels++;
    }
  }
  const share = 1 / (pixels || 1);
  return {
    mean: [red * share, green * share, blue * share],
    pixels,
    cover: pixels / ((right - left) * (bottom - top)),
  };
}

export function meanColor(picture: Picture): Rgb {
  const cells = gridCells(picture);
  const total = cells.reduce((sum, { pixels }) => sum + pixels, 0) || 1;
  const channel = (at: 0 | 1 | 2) => cells.reduce((sum, { mean, pixels }) => sum + mean[at] * pixels, 0) / total;
  return [channel(0), channel(1), channel(2)];
}
