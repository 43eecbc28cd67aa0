// Maps from one picture's plane to another's, fitted to pairs of points.

/** Nine numbers, row by row, that take x, y, 1 to a multiple of the same point in the other picture. */
export type Transform = readonly number[];

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface PointPair {
  readonly from: Point;
  readonly to: Point;
  readonly weight: number;
}

/** A similarity scales, turns and shifts. An affine map also shears, and a perspective shows a tilted page. */
export type Freedom = 'similarity' | 'affine' | 'perspective';

/** The terms of the two equations that a pair gives, and the transform that their solution stands for. */
const MODELS: Record<Freedom, { terms(from: Point, to: Point): number[][]; transform(found: number[]): Transform }> = {
  similarity: {
    terms: ({ x, y }) => [
      [x, -y, 1, 0],
      [y, x, 0, 1],
    ],
    transform: ([a, b, x, y]) => [a!, -b!, x!, b!, a!, y!, 0, 0, 1],
  },
  affine: {
    terms: ({ x, y }) => [
      [x, y, 1, 0, 0, 0],
      [0, 0, 0, x, y, 1],
    ],
    transform: (found) => [...found, 0, 0, 1],
  },
  perspective: {
    terms: ({ x, y }, to) => [
      [x, y, 1, 0, 0, 0, -x * to.x, -y * to.x],
      [0, 0, 0, x, y, 1, -x * to.y, -y * to.y],
    ],
    transform: (found) => [...found, 1],
  },
};

/** Not a number for a point behind the horizon. */
export function apply(t: Transform, { x, y }: Point): Point {
  const depth = t[6]! * x + t[7]! * y + t[8]!;
  const factor = depth > 0 ? 1 / depth : Number.NaN;
  return { x: (t[0]! * x + t[1]! * y + t[2]!) * factor, y: (t[3]! * x + t[4]! * y + t[5]!) * factor };
}

export function invert(t: Transform): Transform {
  const cell = (row: number, column: number) => t[3 * (row % 3) + (column % 3)]!;
  const cofactor = (row: number, column: number) =>
    cell(row + 1, column + 1) * cell(row + 2, column + 2) - cell(row + 1, column + 2) * cell(row + 2, column + 1);
  return t.map((_, at) => cofactor(at % 3, Math.floor(at / 3)));
}

export function centreOf(points: readonly Point[]): Point {
  let [x, y] = [0, 0];
  for (const point of points) {
    x += point.x;
    y += point.y;
  }
  return { x: x / points.length, y: y / points.length };
}

/** By weighted least squares. Undefined where the pairs do not settle it. */
export function fit(pairs: readonly PointPair[], freedom: Freedom): Transform | undefined {
  const model = MODELS[freedom];
  // Counted from the middle of the points, the sums stay small, and the horizon cannot pass through the origin.
  const centre = centreOf(pairs.map(({ from }) => from));
  const size = model.terms(centre, centre)[0]!.length;
  const equations = Array.from({ length: size }, () => new Float64Array(size + 1));
  for (const { from, to, weight } of pairs) {
    const [forX, forY] = model.terms({ x: from.x - centre.x, y: from.y - centre.y }, to) as [number[], number[]];
    for (let row = 0; row < size; row++) {
      const equation = equations[row]!;
      const a = weight * forX[row]!;
      const b = weight * forY[row]!;
      for (let at = 0; at < size; at++) equation[at]! += a * forX[at]! + b * forY[at]!;
      equation[size]! += a * to.x + b * to.y;
    }
  }
  const t = model.transform(solve(equations));
  if (!t.every(Number.isFinite)) return undefined;
  return t.map((value, at) => (at % 3 === 2 ? value - t[at - 2]! * centre.x - t[at - 1]! * centre.y : value));
}

/** Gauss and Jordan's elimination. The equations of least squares need no pivoting. */
function solve(equations: Float64Array[]): number[] {
  for (const [column, pivot] of equations.entries()) {
    for (const equation of equations) {
      if (equation === pivot) continue;
      const factor = equation[column]! / pivot[column]!;
      for (let at = column; at < pivot.length; at++) equation[at]! -= factor * pivot[at]!;
    }
  }
  return equations.map((equation, at) => equation.at(-1)! / equation[at]!);
}
