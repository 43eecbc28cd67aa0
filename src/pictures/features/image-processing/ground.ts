import type { Picture } from '../feature.js';
import type { Rgb } from './oklab.js';

/** The background of a picture. */
export interface Ground {
  /** For each pixel, how far its colour is from the ground's in the channel where that is most. */
  readonly differences: Uint8Array;
  /** The difference that three quarters of the border stay within: near 0 on a plain ground. */
  readonly unevenness: number;
}

/** The border's median colour is taken to be the background's. */
export function findGround({ width, height, rgb }: Picture): Ground {
  const border = borderPixels(width, height);
  const median = (channel: number) =>
    Uint8Array.from(border, (pixel) => rgb[3 * pixel + channel]!).sort()[border.length >> 1]!;
  const [red, green, blue]: Rgb = [median(0), median(1), median(2)];
  const differences = new Uint8Array(width * height);
  for (let pixel = 0, at = 0; pixel < differences.length; pixel++, at += 3) {
    differences[pixel] = Math.max(
      Math.abs(rgb[at]! - red),
      Math.abs(rgb[at + 1]! - green),
      Math.abs(rgb[at + 2]! - blue),
    );
  }
  const unevenness = Uint8Array.from(border, (pixel) => differences[pixel]!).sort()[Math.floor(0.75 * border.length)]!;
  return { differences, unevenness };
}

/** The corners count many times over: an object that is cropped tightly touches the sides, and seldom them. */
function borderPixels(width: number, height: number): number[] {
  const last = width * height - 1;
  const pixels: number[] = [];
  for (let x = 0; x < width; x++) pixels.push(x, last - x);
  for (let y = 0; y < height; y++) pixels.push(y * width, last - y * width);
  for (let time = 0; time < (width + height) / 4; time++) pixels.push(0, width - 1, last - width + 1, last);
  return pixels;
}
