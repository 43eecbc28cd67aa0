import type { Size } from '../../schema/region.js';
import type { Picture } from '../features/feature.js';
import type { Point } from './transform.js';

/** A picture in grey, small. */
export interface Shades {
  readonly across: number;
  readonly down: number;
  readonly levels: Uint8Array;
}

const MOST_SHADES = 8192;

/** Gives the mean grey of any square of a picture, in the pixels of a plane that shows it at another size. */
export class GreySums {
  readonly #sums: Uint32Array;
  readonly #factor: number;

  constructor(
    private readonly picture: Picture,
    readonly plane: Size,
  ) {
    const { width, height, rgb } = picture;
    const sums = new Uint32Array((width + 1) * (height + 1));
    for (let y = 0, at = 0; y < height; y++) {
      for (let to = (y + 1) * (width + 1) + 1, end = to + width, row = 0; to < end; to++, at += 3) {
        row += 5 * rgb[at]! + 9 * rgb[at + 1]! + 2 * rgb[at + 2]!;
        sums[to] = sums[to - width - 1]! + row;
      }
    }
    this.#sums = sums;
    this.#factor = width / plane.width;
  }

  /** Not a number where the square's centre is outside the picture or its mask. */
  meanAround(centre: Point, side: number): number {
    const { width, height, mask } = this.picture;
    const x = (centre.x + 0.5) * this.#factor;
    const y = (centre.y + 0.5) * this.#factor;
    if (!(x >= 0 && y >= 0 && x < width && y < height)) return Number.NaN;
    if (mask?.[Math.floor(y) * width + Math.floor(x)] === 0) return Number.NaN;
    const half = Math.max(0.5, (side * this.#factor) / 2);
    const left = Math.max(0, Math.round(x - half));
    const top = Math.max(0, Math.round(y - half));
    const right = Math.min(width, Math.round(x + half));
    const bottom = Math.min(height, Math.round(y + half));
    const sums = this.#sums;
    const above = top * (width + 1);
    const below = bottom * (width + 1);
    const sum = sums[below + right]! - sums[below + left]! - sums[above + right]! + sums[above + left]!;
    return sum / (16 * (right - left) * (bottom - top));
  }
}

export function centreOfShade(plane: Size, across: number, down: number, column: number, row: number): Point {
  return { x: ((column + 0.5) * plane.width) / across - 0.5, y: ((row + 0.5) * plane.height) / down - 0.5 };
}

export function shadesOf({ width, height, rgb }: Picture, plane: Size): Shades {
  const sums = new GreySums({ width, height, rgb }, plane);
  const side = Math.max(2, Math.sqrt((plane.width * plane.height) / MOST_SHADES));
  const [across, down] = [Math.ceil(plane.width / side), Math.ceil(plane.height / side)];
  const levels = new Uint8Array(across * down).map((_, at) =>
    Math.round(sums.meanAround(centreOfShade(plane, across, down, at % across, Math.floor(at / across)), side)),
  );
  return { across, down, levels };
}
