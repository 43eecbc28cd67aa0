// From a few pairs of keypoints to the map that lays a picture on the example, and all the pairs that bear it out.

import { onesIn } from '../../base/bytes.js';
import { KEYPOINT_LENGTH, type Keypoints } from './keypoints.js';
import { angleBetween, gapBetween, type Pair, pairOf, ratioBetween, type Spot, spotsOf } from './pairs.js';
import { apply, centreOf, type Freedom, fit, type Point, type Transform } from './transform.js';

/** Of the 128 bits of a code. */
const MOST_DIFFERING = 36;
/** How far a keypoint may be from what the map expects: in radians, as a ratio of sizes, and in its own sizes. */
const TOLERANCE = { angle: 0.4, size: 1.35, place: 0.4 };
/** For each round, how far the map may be out, as a share of the way from the pairs that it was fitted to. */
const SLACKS = [0.12, 0.08, 0.04, 0, 0];
/** The pairs that it takes to go on, and to fit a freer map. */
const LEAST_PAIRS = { similarity: 5, affine: 9, perspective: 20 };
const CELL = 32;

export interface Alignment {
  /** From the picture's plane to the example's. */
  readonly transform: Transform;
  readonly pairs: number;
}

/** Aligns pictures with one example. */
export class Aligner {
  readonly spots: Spot[];
  /** The example's keypoints by the square in which they lie. */
  readonly #cells: number[][];
  readonly #across: number;
  readonly #down: number;

  constructor(private readonly example: Keypoints) {
    this.spots = spotsOf(example);
    this.#across = Math.ceil(example.width / CELL);
    this.#down = Math.ceil(example.height / CELL);
    this.#cells = Array.from({ length: this.#across * this.#down }, () => []);
    for (const [at, { x, y }] of this.spots.entries()) {
      this.#cells[Math.floor(y / CELL) * this.#across + Math.floor(x / CELL)]!.push(at);
    }
  }

  align(picture: Keypoints, seeds: readonly Pair[]): Alignment | undefined {
    const spots = spotsOf(picture);
    let pairs = seeds;
    let transform = fitWithoutStrays(seeds, 'similarity');
    for (const [round, slack] of SLACKS.entries()) {
      if (!transform) return undefined;
      pairs = this.#pairUp(picture, spots, transform, slack, centreOf(pairs.map(({ to }) => to)));
      if (pairs.length < LEAST_PAIRS.similarity) return undefined;
      const isTilted = round > 0 && pairs.length >= LEAST_PAIRS.perspective;
      transform = fitWithoutStrays(
        pairs,
        isTilted ? 'perspective' : pairs.length >= LEAST_PAIRS.affine ? 'affine' : 'similarity',
      );
    }
    return transform && { transform, pairs: pairs.length };
  }

  /** At most one pair for each place in the example. */
  #pairUp(picture: Keypoints, spots: readonly Spot[], transform: Transform, slack: number, centre: Point): Pair[] {
    const { width, height } = this.example;
    const pairs = new Map<number, Pair>();
    for (let own = 0; own < spots.length; own++) {
      const from = spots[own]!;
      const point = apply(transform, from);
      if (!(point.x >= 0 && point.y >= 0 && point.x < width && point.y < height)) continue;
      const expected = carry(transform, from);
      const pixel = Math.max(1, expected.size / from.size);
      const reach = pixel + TOLERANCE.place * expected.size + slack * gapBetween(point, centre);
      const pair = this.#bestNear(expected, reach, from, picture.numbers, own);
      if (!pair) continue;
      const place = Math.round(pair.to.y) * width + Math.round(pair.to.x);
      if (pair.differing < (pairs.get(place)?.differing ?? Infinity)) pairs.set(place, pair);
    }
    return [...pairs.values()];
  }

  #bestNear(expected: Spot, reach: number, from: Spot, numbers: Uint32Array, own: number): Pair | undefined {
    const { x, y } = expected;
    const right = Math.min(this.#across - 1, Math.floor((x + reach) / CELL));
    const bottom = Math.min(this.#down - 1, Math.floor((y + reach) / CELL));
    let best: Spot | undefined;
    let least = MOST_DIFFERING + 1;
    for (let row = Math.max(0, Math.floor((y - reach) / CELL)); row <= bottom; row++) {
      for (let column = Math.max(0, Math.floor((x - reach) / CELL)); column <= right; column++) {
        for (const other of this.#cells[row * this.#across + column]!) {
          const to = this.spots[other]!;
          if (ratioBetween(to.size, expected.size) > TOLERANCE.size || gapBetween(to, expected) > reach) continue;
          if (angleBetween(to.angle, expected.angle) > TOLERANCE.angle) continue;
          const differing = differingBits(numbers, own, this.example.numbers, other);
          if (differing >= least) continue;
          best = to;
          least = differing;
        }
      }
    }
    return best && pairOf(from, best, least);
  }
}

/** What becomes of a keypoint under a map. Its size is not a number where the map mirrors. */
function carry(transform: Transform, spot: Spot): Spot {
  const { x, y } = apply(transform, spot);
  const right = apply(transform, { x: spot.x + 1, y: spot.y });
  const below = apply(transform, { x: spot.x, y: spot.y + 1 });
  const a = right.x - x;
  const b = below.x - x;
  const c = right.y - y;
  const d = below.y - y;
  const cos = Math.cos(spot.angle);
  const sin = Math.sin(spot.angle);
  // A gradient turns as the line across it does.
  return { x, y, size: spot.size * Math.sqrt(a * d - b * c), angle: Math.atan2(a * sin - b * cos, d * cos - c * sin) };
}

function differingBits(a: Uint32Array, one: number, b: Uint32Array, other: number): number {
  let bits = 0;
  for (let at = 0; at < 4; at++) bits += onesIn(a[one * KEYPOINT_LENGTH + at]! ^ b[other * KEYPOINT_LENGTH + at]!);
  return bits;
}

/** Fits twice, the second time with little weight on the pairs that the first fit leaves far apart. */
function fitWithoutStrays(pairs: readonly Pair[], freedom: Freedom): Transform | undefined {
  const rough = fit(pairs, freedom);
  if (!rough) return undefined;
  const weighted = pairs.map(({ from, to, weight }) => {
    const miss = gapBetween(apply(rough, from), to) / (TOLERANCE.place * to.size);
    return { from, to, weight: weight / (1 + miss ** 2) };
  });
  return fit(weighted, freedom);
}
