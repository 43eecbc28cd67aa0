import type { Picture } from '../feature.js';
import type { Window } from './resample.js';
import { sum } from './shares.js';

/** The share of the detail that may lie beyond each side of the window. */
const LEFT_OUT = 0.003;
const PADDING = 0.06;
const LEAST_SIDE = 12;
const OTHER_COLOR = 80;

/** The window that holds nearly all of a picture's detail: the whole of most photographs, the object on a plain ground. */
export function subjectWindow(picture: Picture): Window {
  const detail = detailOf(picture);
  const strongest = detail.reduce((most, step) => Math.max(most, step));
  const floor = noiseFloor(detail);
  const shareOf = ({ width, height }: Window) => (width * height) / detail.length;
  const all = windowAbove(picture, detail, floor);
  if (shareOf(all) < 0.7) return all;
  // A faint frame or horizon around one small object is not the subject.
  const strong = windowAbove(picture, detail, Math.max(floor, 0.3 * strongest));
  return shareOf(strong) < 0.15 ? strong : all;
}

function windowAbove({ width, height, rgb }: Picture, detail: Uint8Array, floor: number): Window {
  const columns = new Float64Array(width);
  const rows = new Float64Array(height);
  for (let y = 0, pixel = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const excess = Math.min(2 * floor, detail[pixel++]! - floor);
      if (excess <= 0) continue;
      columns[x]! += excess;
      rows[y]! += excess;
    }
  }
  // Plain margins of two colours are not a ground but part of a design, such as the outer bands of a flag.
  const across = differ(rgb, height, width, width - 1) ? { start: 0, length: width } : spanOfDetail(columns);
  const down = differ(rgb, width, 1, (height - 1) * width) ? { start: 0, length: height } : spanOfDetail(rows);
  return { left: across.start, top: down.start, width: across.length, height: down.length };
}

/** Whether a line of `count` pixels from the first, `step` apart, is on average another colour than the line `gap` on. */
function differ(rgb: Uint8Array, count: number, step: number, gap: number): boolean {
  return [0, 1, 2].some((channel) => {
    let total = 0;
    for (let at = channel; at < 3 * count * step; at += 3 * step) total += rgb[at]! - rgb[at + 3 * gap]!;
    return Math.abs(total) > OTHER_COLOR * count;
  });
}

/** The largest step in any channel across each pixel. The outermost pixels are left out: resizing often tints them. */
function detailOf({ width, height, rgb }: Picture): Uint8Array {
  const detail = new Uint8Array(width * height);
  const row = 3 * width;
  for (let y = 2; y < height - 2; y++) {
    for (let pixel = y * width + 2; pixel < (y + 1) * width - 2; pixel++) {
      let most = 0;
      for (let at = 3 * pixel; at < 3 * pixel + 3; at++) {
        most = Math.max(most, Math.abs(rgb[at + 3]! - rgb[at - 3]!), Math.abs(rgb[at + row]! - rgb[at - row]!));
      }
      detail[pixel] = most;
    }
  }
  return detail;
}

/** Above the grain of the ground, and above the ripples that resizing and compression leave around strong edges. */
function noiseFloor(detail: Uint8Array): number {
  const counts = new Uint32Array(256);
  for (const step of detail) counts[step]!++;
  let median = 0;
  for (let below = counts[0]!; below < detail.length / 2; ) below += counts[++median]!;
  return Math.max(0.07 * counts.findLastIndex(Boolean), Math.min(3 * median + 2, 12));
}

function spanOfDetail(amounts: Float64Array): { start: number; length: number } {
  const spare = LEFT_OUT * sum(amounts);
  if (spare === 0) return { start: 0, length: amounts.length };
  let first = 0;
  let last = amounts.length - 1;
  for (let passed = amounts[first]!; passed <= spare; ) passed += amounts[++first]!;
  for (let passed = amounts[last]!; passed <= spare; ) passed += amounts[--last]!;
  const length = last + 1 - first;
  const padding = Math.ceil(Math.max(PADDING * length, (LEAST_SIDE - length) / 2));
  const start = Math.max(0, first - padding);
  return { start, length: Math.min(amounts.length, last + 1 + padding) - start };
}
