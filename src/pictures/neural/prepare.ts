import type { Picture } from '../features/feature.js';
import { cubic } from './cubic.js';
import type { Preparation } from './model.js';

/** The pixels from `first` on that make one new pixel, with their shares. */
interface Taps {
  readonly first: number;
  readonly weights: Float64Array;
}

interface Filter {
  readonly reach: number;
  weightAt(offset: number): number;
}

const BICUBIC: Filter = { reach: 2, weightAt: (offset) => cubic(offset, -0.5) };
const BILINEAR: Filter = { reach: 1, weightAt: (offset) => Math.max(0, 1 - Math.abs(offset)) };

/** Resizes `length` pixels to `resized` as Pillow does, and keeps the middle `kept` of them. */
function tapsAlong(length: number, resized: number, kept: number, { reach, weightAt }: Filter): Taps[] {
  const step = length / resized;
  const spread = Math.max(1, step);
  const skipped = Math.floor((resized - kept) / 2);
  return Array.from({ length: kept }, (_, at) => {
    const centre = (skipped + at + 0.5) * step;
    const first = Math.max(0, Math.round(centre - reach * spread));
    const weights = new Float64Array(Math.min(length, Math.round(centre + reach * spread)) - first);
    let total = 0;
    for (let tap = 0; tap < weights.length; tap++) {
      weights[tap] = weightAt((first + tap + 0.5 - centre) / spread);
      total += weights[tap]!;
    }
    return { first, weights: weights.map((weight) => weight / total) };
  });
}

/** Resizes each row, and transposes the picture, so that a second pass does the columns. */
function resizeRows(rgb: Uint8Array, width: number, taps: readonly Taps[]): Uint8Array {
  const height = rgb.length / 3 / width;
  const turned = new Uint8ClampedArray(taps.length * height * 3);
  for (let x = 0, to = 0; x < taps.length; x++) {
    const { first, weights } = taps[x]!;
    for (let y = 0; y < height; y++) {
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let tap = 0, from = 3 * (y * width + first); tap < weights.length; tap++) {
        red += weights[tap]! * rgb[from++]!;
        green += weights[tap]! * rgb[from++]!;
        blue += weights[tap]! * rgb[from++]!;
      }
      turned[to++] = red;
      turned[to++] = green;
      turned[to++] = blue;
    }
  }
  return new Uint8Array(turned.buffer);
}

/** What is outside a mask gets the model's mean colour, which becomes 0 in its input. */
function blanked({ rgb, mask }: Picture, mean: readonly number[]): Uint8Array {
  if (!mask) return rgb;
  return rgb.map((level, at) => (mask[Math.floor(at / 3)] ? level : Math.round(255 * mean[at % 3]!)));
}

/** A model's input for one picture: a plane each of red, green and blue. */
export function prepare(
  picture: Picture,
  { side, shorterSide, isBilinear, mean, deviation }: Preparation,
): Float32Array {
  const { width, height } = picture;
  const resized = (length: number) =>
    shorterSide ? Math.floor((shorterSide * length) / Math.min(width, height)) : side;
  const taps = (length: number) => tapsAlong(length, resized(length), side, isBilinear ? BILINEAR : BICUBIC);
  const columns = resizeRows(blanked(picture, mean), width, taps(width));
  const rgb = resizeRows(columns, height, taps(height));
  const area = side * side;
  const planes = new Float32Array(3 * area);
  for (let channel = 0; channel < 3; channel++) {
    for (let pixel = 0; pixel < area; pixel++) {
      planes[channel * area + pixel] = (rgb[3 * pixel + channel]! / 255 - mean[channel]!) / deviation[channel]!;
    }
  }
  return planes;
}
