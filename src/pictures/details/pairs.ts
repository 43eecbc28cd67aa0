import { angleOf, KEYPOINT_LENGTH, type Keypoints, PLACE, POSE, sizeOf, xOf, yOf } from './keypoints.js';
import type { Point, PointPair } from './transform.js';

/** A keypoint's geometry. */
export interface Spot extends Point {
  readonly size: number;
  readonly angle: number;
}

/** A keypoint of a picture, and the one of the example that it is taken for. */
export interface Pair extends PointPair {
  readonly from: Spot;
  readonly to: Spot;
  /** In how many bits their codes differ. */
  readonly differing: number;
}

export function spotOf(place: number, pose: number): Spot {
  return { x: xOf(place), y: yOf(place), size: sizeOf(pose), angle: angleOf(pose) };
}

export function spotsOf({ count, numbers }: Keypoints): Spot[] {
  return Array.from({ length: count }, (_, at) =>
    spotOf(numbers[at * KEYPOINT_LENGTH + PLACE]!, numbers[at * KEYPOINT_LENGTH + POSE]!),
  );
}

/** A small blob is placed more exactly than a large one. */
export function pairOf(from: Spot, to: Spot, differing: number): Pair {
  return { from, to, differing, weight: 1 / to.size };
}

export function angleBetween(a: number, b: number): number {
  const turns = (a - b) / (2 * Math.PI);
  return 2 * Math.PI * Math.abs(turns - Math.round(turns));
}

export function ratioBetween(a: number, b: number): number {
  return a > b ? a / b : b / a;
}

/** Much quicker than `Math.hypot`. */
export function gapBetween(a: Point, b: Point): number {
  return Math.sqrt((a.x - b.x) ** 2 + (a.y - b.y) ** 2);
}
