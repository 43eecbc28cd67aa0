// A second witness beside the keypoints: do light and dark run alike all over the example? Keypoints alone would take
// two photographs on one mount, or under one stamp, for the same.
import type { KeptKeypoints } from './keypoints.js';
import { centreOfShade, type GreySums } from './shades.js';
import { apply, type Transform } from './transform.js';

/** Grey levels by which neighbours differ on a plain ground. */
const NOISE = 0.5;
/** A slope under this share of the mean one is plain. */
const PLAIN = 0.5;
/** Slopes beyond this many times the mean count hardly more, so that neither one edge nor the lighting decides. */
const STEEP = 2;

/** The example as it lies on a picture's shades. Every array has a number for each shade, or two. */
export interface Overlay {
  readonly across: number;
  readonly ours: Uint8Array;
  /** The example's grey there, or not a number. */
  readonly theirs: Float32Array;
  /** The shades that are not in a plain margin of the example, such as paper or the corners that a turn has left. */
  readonly content: readonly number[];
  /** The shares of the example and of the picture that lie on each other. */
  readonly overlap: { readonly example: number; readonly picture: number };
  /** 0 where the slopes of grey run alike in the content, and about 1 where they are unrelated. */
  readonly distance: number;
}

export function overlay(picture: KeptKeypoints, example: GreySums, transform: Transform): Overlay {
  const { across, down, levels: ours } = picture.shades;
  const theirs = new Float32Array(ours.length).fill(Number.NaN);
  const { width, height } = example.plane;
  let area = 0;
  for (let row = 0; row < down; row++) {
    for (let column = 0; column < across; column++) {
      const point = apply(transform, centreOfShade(picture, across, down, column, row));
      if (!(point.x >= 0 && point.y >= 0 && point.x < width && point.y < height)) continue;
      const next = apply(transform, centreOfShade(picture, across, down, column + 1, row + 1));
      const square = ((next.x - point.x) ** 2 + (next.y - point.y) ** 2) / 2;
      theirs[row * across + column] = example.meanAround(point, Math.sqrt(square));
      area += square;
    }
  }
  const seen: number[] = [];
  for (let at = 0; at < ours.length - across; at++) {
    const sum = theirs[at]! + theirs[at + 1]! + theirs[at + across]! + theirs[at + across + 1]!;
    if (!Number.isNaN(sum) && at % across < across - 1) seen.push(at);
  }
  const theirSlopes = new Slopes(theirs, across, seen);
  const content = withoutMargin(seen, theirSlopes, across, down);
  const distance = 1 - correlation(new Slopes(Float32Array.from(ours), across, seen), theirSlopes, content);
  const overlap = { example: area / (width * height), picture: seen.length / ours.length };
  return { across, ours, theirs, content, overlap, distance: Math.max(0, distance) };
}

/** How the grey changes along the two diagonals from each of some shades. */
class Slopes {
  readonly falling: Float32Array;
  readonly rising: Float32Array;
  readonly mean: number;

  constructor(levels: Float32Array, across: number, places: readonly number[]) {
    this.falling = new Float32Array(levels.length);
    this.rising = new Float32Array(levels.length);
    let sum = 0;
    for (const at of places) {
      this.falling[at] = levels[at + across + 1]! - levels[at]!;
      this.rising[at] = levels[at + across]! - levels[at + 1]!;
      sum += this.lengthAt(at);
    }
    this.mean = sum / places.length;
  }

  lengthAt(at: number): number {
    return Math.sqrt(this.falling[at]! ** 2 + this.rising[at]! ** 2);
  }

  dampingAt(at: number): number {
    return 1 / (NOISE + STEEP * this.mean + this.lengthAt(at));
  }
}

/** The places between the first and the last slope that is not plain, in their row and in their column. */
function withoutMargin(places: readonly number[], slopes: Slopes, across: number, down: number): number[] {
  const [lefts, rights] = [new Int32Array(down).fill(across), new Int32Array(down)];
  const [tops, bottoms] = [new Int32Array(across).fill(down), new Int32Array(across)];
  for (const at of places) {
    if (slopes.lengthAt(at) <= PLAIN * (slopes.mean + NOISE)) continue;
    const column = at % across;
    const row = (at - column) / across;
    lefts[row] = Math.min(lefts[row]!, column);
    tops[column] = Math.min(tops[column]!, row);
    rights[row] = column;
    bottoms[column] = row;
  }
  // The margin's own edge is in the example alone. A small detail cannot spare as much for it.
  const edge = Math.min(2, Math.floor(Math.sqrt(places.length) / 8));
  return places.filter((at) => {
    const column = at % across;
    const row = (at - column) / across;
    return Math.min(column - lefts[row]!, rights[row]! - column, row - tops[column]!, bottoms[column]! - row) >= edge;
  });
}

function correlation(a: Slopes, b: Slopes, places: readonly number[]): number {
  let [both, first, second] = [0, 0, 0];
  for (const at of places) {
    both += (a.falling[at]! * b.falling[at]! + a.rising[at]! * b.rising[at]!) * a.dampingAt(at) * b.dampingAt(at);
    first += (a.lengthAt(at) * a.dampingAt(at)) ** 2;
    second += (b.lengthAt(at) * b.dampingAt(at)) ** 2;
  }
  return both / Math.sqrt(first * second) || 0;
}
