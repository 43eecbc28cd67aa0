import planesCode from '#wasm/planes';
import { once } from '../../../base/once.js';
import { loadRoutines } from '../../../base/routines.js';
import { PICTURE_SIDE, type Picture } from '../feature.js';
import { oncePer } from './memo.js';

/** A picture in grey, as addresses in the memory of planes.as.ts. It is valid until `greyPyramid` gets another picture. */
export interface Plane {
  readonly width: number;
  readonly height: number;
  readonly grey: number;
  readonly blurred: number;
  /** Marks the pixels that belong to the picture along with all eight of their neighbours. */
  readonly inner: number;
  readonly innerCount: number;
  readonly isMasked: boolean;
}

type Routine =
  'toGrey' | 'smooth' | 'halve' | 'countBins' | 'sumDifferences' | 'findPatterns' | 'findFormPairs' | 'sumGradients';

/** Pixels from one row to the next. */
const STRIDE = PICTURE_SIDE + 16;
/** A plane has this many grey levels for each of a picture's 256. */
export const GREY_STEP = 16;
const MARGIN_BYTES = 4 * 2 * STRIDE;
const PLANE_BYTES = 2 * STRIDE * PICTURE_SIDE + MARGIN_BYTES;
const PLANES = 9;

const SPARE = MARGIN_BYTES;
const COUNTS = SPARE + PLANE_BYTES;
const RGB = COUNTS + PLANE_BYTES;
const FIRST_PLANE = RGB + 2 * PLANE_BYTES;

let nextPlane = FIRST_PLANE;

const kernel = once(() => loadRoutines<Routine>(planesCode, FIRST_PLANE + PLANES * PLANE_BYTES));

function newPlane(): number {
  nextPlane += PLANE_BYTES;
  return nextPlane - PLANE_BYTES;
}

/** A plane's pixels, in rows of `STRIDE`. */
const pixelsAt = (address: number) => new Int16Array(kernel().buffer, address, STRIDE * PICTURE_SIDE);

/** The picture in grey at full, half and quarter size. */
export const greyPyramid = oncePer((picture: Picture): readonly [Plane, Plane, Plane] => {
  if (Math.max(picture.width, picture.height) > PICTURE_SIDE)
    throw new RangeError(`A picture over ${PICTURE_SIDE} pixels`);
  nextPlane = FIRST_PLANE;
  const full = greyPlane(picture);
  const half = halve(full);
  return [full, half, halve(half)];
});

function greyPlane({ width, height, rgb, mask }: Picture): Plane {
  const grey = newPlane();
  new Uint8Array(kernel().buffer, RGB).set(rgb);
  kernel().run.toGrey(RGB, grey, width, height);
  if (mask === undefined) return planeOf(grey, width, height);
  fillOutside(pixelsAt(grey), width, mask);
  const threeInside = (pixel: number) => Boolean(mask[pixel - 1] && mask[pixel] && mask[pixel + 1]);
  return planeOf(grey, width, height, (x, y) => [y - 1, y, y + 1].every((row) => threeInside(row * width + x)));
}

/** Paints the outside of a mask in the mean of the inside, so that nothing out there can reach a feature. */
function fillOutside(levels: Int16Array, width: number, mask: Uint8Array): void {
  const place = (pixel: number) => Math.floor(pixel / width) * STRIDE + (pixel % width);
  const total = mask.reduce((sum, inside, pixel) => (inside ? sum + levels[place(pixel)]! : sum), 0);
  const mean = total / mask.filter(Boolean).length;
  for (let pixel = 0; pixel < mask.length; pixel++) if (!mask[pixel]) levels[place(pixel)] = mean;
}

function planeOf(grey: number, width: number, height: number, counts?: (x: number, y: number) => boolean): Plane {
  const inner = newPlane();
  const marks = pixelsAt(inner).fill(0);
  let innerCount = 0;
  // The very edge is often a frame, or the background that a painting was photographed on.
  const rim = 1 + Math.floor(Math.min(width, height) * 0.04);
  for (let y = rim; y < height - rim && width > 2; y++) {
    marks.fill(-1, y * STRIDE + rim, y * STRIDE + width - rim);
    innerCount += width - 2 * rim;
    for (let x = rim; counts !== undefined && x < width - rim; x++) {
      if (counts(x, y)) continue;
      marks[y * STRIDE + x] = 0;
      innerCount--;
    }
  }
  const blurred = newPlane();
  if (width > 0 && height > 0) kernel().run.smooth(grey, blurred, SPARE, width, height);
  return { width, height, grey, blurred, inner, innerCount, isMasked: counts !== undefined };
}

function halve(plane: Plane): Plane {
  const width = plane.width >> 1;
  const height = plane.height >> 1;
  const grey = newPlane();
  kernel().run.halve(plane.blurred, grey, width, height);
  if (!plane.isMasked) return planeOf(grey, width, height);
  const marks = pixelsAt(plane.inner);
  return planeOf(
    grey,
    width,
    height,
    (x, y) => (marks[2 * (y * STRIDE + x)]! & marks[2 * (y * STRIDE + x) + STRIDE + 1]!) !== 0,
  );
}

function zeroedCounts(length: number): Uint32Array {
  return new Uint32Array(kernel().buffer, COUNTS, length).fill(0);
}

function countSpare({ inner, width, height }: Plane, bins: number): Uint32Array {
  const counts = zeroedCounts(bins);
  kernel().run.countBins(SPARE, inner, width, height, COUNTS);
  return counts;
}

// The counts given below lie in the kernel's memory, and last until the next are asked for.

/** The mean difference between neighbouring pixels. */
export function meanDifference({ grey, inner, width, height, innerCount }: Plane): number {
  return kernel().run.sumDifferences(grey, inner, width, height) / (2 * innerCount || 1);
}

/** Counts by 256 times the number of neighbours that differ more than is usual, plus a bit for each lighter one. */
export function countNeighbourhoods(plane: Plane): Uint32Array {
  kernel().run.findPatterns(plane.grey, SPARE, plane.width, plane.height, meanDifference(plane));
  return countSpare(plane, 9 * 256);
}

/** How often each of six local forms goes with each form at the same place in a blurred copy. */
export function countFormPairs(plane: Plane): Uint32Array {
  kernel().run.findFormPairs(plane.grey, plane.blurred, SPARE, plane.width, plane.height);
  return countSpare(plane, 6 * 6);
}

export const DIRECTIONS = 32;

/** The strength of the gradients in each direction, for each cell of a square grid. */
export function sumGradients({ grey, inner, width, height }: Plane, side: number): Uint32Array {
  const sums = zeroedCounts(side * side * DIRECTIONS);
  if (width > 0) kernel().run.sumGradients(grey, inner, width, height, side, COUNTS);
  return sums;
}
