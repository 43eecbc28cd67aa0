import type { Feature, Picture } from './feature.js';
import { coreWindow } from './image-processing/core.js';
import { resample, type Window } from './image-processing/resample.js';
import { sum } from './image-processing/shares.js';
import { subjectWindow } from './image-processing/subject.js';

export const GREY_SIDE = 32;
export const COLOR_SIDE = 8;
export const KEY_GREY_SIDE = 6;
export const KEY_COLOR_SIDE = 2;
export const KEY_BYTES = 44;
/** The byte for 0, where values have a sign. */
export const ZERO = 128;

/** Where the parts of a fingerprint start. */
export const PARTS = {
  /** The subject's window in grey, stretched from 0 to 255. */
  grey: 0,
  /** The same window, as a plane of blue less grey and one of red less grey, both halved. */
  color: 1024,
  /** Coarse grids by which likely duplicates are looked up: of the window, the whole picture and its core. */
  subjectKey: 1152,
  wholeKey: 1200,
  coreKey: 1248,
  /** A byte each: the picture's width and height, the window's left, top, width and height, its darkest and lightest. */
  facts: 1296,
  /** The core's left, top, width and height, its darkest and lightest. */
  core: 1304,
} as const;

/** A miniature of the subject, from which duplicates are found. */
export const fingerprint: Feature = {
  name: 'fingerprint',
  version: 4,
  bytes: 1312,
  scale: 1 / 70_000,
  extract({ width, height, rgb, mask }) {
    const picture = { width, height, rgb: mask ? rgb.map((level, at) => (mask[Math.floor(at / 3)] ? level : 0)) : rgb };
    const planes = splitColors(picture);
    const window = subjectWindow(picture);
    const vector = new Uint8ClampedArray(fingerprint.bytes);

    const grey = resample(planes.grey, width, window, GREY_SIDE);
    const darkest = Math.min(...grey);
    const lightest = Math.max(...grey);
    vector.set(
      grey.map((level) => (255 * (level - darkest)) / Math.max(1, lightest - darkest)),
      PARTS.grey,
    );
    vector.set(
      colorsIn(planes, width, window, COLOR_SIDE).map((level) => ZERO + level / 2),
      PARTS.color,
    );
    vector.set(keyOf(planes, width, window), PARTS.subjectKey);
    vector.set(keyOf(planes, width, whole(width, height)), PARTS.wholeKey);
    vector.set([width, height, window.left, window.top, window.width, window.height, darkest, lightest], PARTS.facts);
    const core = coreWindow(planes.grey, width);
    vector.set(keyOf(planes, width, core), PARTS.coreKey);
    const tones = resample(planes.grey, width, core, GREY_SIDE / 2);
    vector.set([core.left, core.top, core.width, core.height, Math.min(...tones), Math.max(...tones)], PARTS.core);
    return new Uint8Array(vector.buffer);
  },
};

const whole = (width: number, height: number): Window => ({ left: 0, top: 0, width, height });

type Planes = Record<'grey' | 'blue' | 'red', Float32Array>;

function splitColors({ rgb }: Picture): Planes {
  const plane = () => new Float32Array(rgb.length / 3);
  const planes = { grey: plane(), blue: plane(), red: plane() };
  for (let pixel = 0, at = 0; at < rgb.length; pixel++, at += 3) {
    const grey = 0.299 * rgb[at]! + 0.587 * rgb[at + 1]! + 0.114 * rgb[at + 2]!;
    planes.grey[pixel] = grey;
    planes.blue[pixel] = rgb[at + 2]! - grey;
    planes.red[pixel] = rgb[at]! - grey;
  }
  return planes;
}

function colorsIn({ blue, red }: Planes, width: number, window: Window, side: number): number[] {
  return [...resample(blue, width, window, side), ...resample(red, width, window, side)];
}

/** The key does not change with brightness or contrast. Most pictures share the broadest pattern, such as a light top, so it is damped. */
function keyOf(planes: Planes, width: number, window: Window): number[] {
  const side = KEY_GREY_SIDE;
  const grey = resample(planes.grey, width, window, side);
  const broad = resample(resample(grey, side, whole(side, side), 3), 3, whole(3, 3), side);
  const levels = grey.map((level, at) => level - 0.7 * broad[at]!);
  const mean = sum(levels) / levels.length;
  const spread = sum(levels.map((level) => Math.abs(level - mean))) / levels.length + 0.05;
  const greys = levels.map((level) => (6.4 * (level - mean)) / spread);
  const colors = colorsIn(planes, width, window, KEY_COLOR_SIDE).map((level) => level / 5);
  // Small enough for sums of differences to be kept in bytes.
  return [...greys, ...colors].map((level) => Math.max(0, Math.min(127, 64 + level)));
}
