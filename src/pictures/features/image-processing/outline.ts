import { SAMPLES } from './harmonics.js';
import { piecesOf } from './pieces.js';
import { CANVAS } from './silhouette.js';

/** A closed curve, clockwise on the screen. */
export interface Outline {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** To the eight neighbours, clockwise from the right. */
const STEPS = [1, CANVAS + 1, CANVAS, CANVAS - 1, -1, -CANVAS - 1, -CANVAS, -CANVAS + 1];
const MOST_THICKENINGS = 3;

/** Evenly spaced points around the largest piece of a silhouette, after narrow gaps between large pieces are closed. */
export function outlineOf(silhouette: Uint8Array): Outline {
  let canvas = silhouette;
  for (let round = 0; ; round++) {
    const rings = piecesOf(canvas, CANVAS)
      .map((piece) => trace(canvas, piece[0]!))
      .map((ring) => ({ ring, area: areaOf(ring) }));
    const largest = rings.reduce((best, next) => (next.area > best.area ? next : best), { ring: [0], area: 0 });
    const total = rings.reduce((sum, { area }) => sum + area, 0);
    if (largest.area >= 0.9 * total || round === MOST_THICKENINGS) return resample(smoothed(largest.ring));
    const thin = canvas;
    canvas = thin.map(
      (set, pixel) => set | thin[pixel - 1]! | thin[pixel + 1]! | thin[pixel - CANVAS]! | thin[pixel + CANVAS]!,
    );
  }
}

/** The pixels along the outside of a piece, by Moore's tracing from its topmost until its first step comes round again. */
function trace(canvas: Uint8Array, first: number): number[] {
  const ring: number[] = [];
  for (let pixel = first, direction = 0; ; ) {
    let turns = 0;
    direction = (direction + 6) & 7;
    for (; turns < 8 && !canvas[pixel + STEPS[direction]!]; turns++) direction = (direction + 1) & 7;
    if (turns === 8) return [first];
    const next = pixel + STEPS[direction]!;
    if (pixel === first && next === ring[1]) return ring;
    ring.push(pixel);
    pixel = next;
  }
}

/** With the half of each of its own pixels that lies outside the curve, so that a thin line counts too. */
function areaOf(ring: readonly number[]): number {
  let twice = 0;
  ring.forEach((pixel, at) => {
    const next = ring[(at + 1) % ring.length]!;
    twice += (pixel % CANVAS) * Math.floor(next / CANVAS) - (next % CANVAS) * Math.floor(pixel / CANVAS);
  });
  return (Math.abs(twice) + ring.length) / 2;
}

/** Takes out the stairs of the pixel grid, which would make slanted sides longer than upright ones. */
function smoothed(ring: readonly number[]): Outline {
  const blur = (values: Float64Array) =>
    values.map((value, at) => (values.at(at - 1)! + value + values[(at + 1) % values.length]!) / 3);
  const smooth = (values: Float64Array) => blur(blur(blur(values)));
  return {
    x: smooth(Float64Array.from(ring, (pixel) => pixel % CANVAS)),
    y: smooth(Float64Array.from(ring, (pixel) => Math.floor(pixel / CANVAS))),
  };
}

function resample({ x, y }: Outline): Outline {
  const after = (at: number) => (at + 1) % x.length;
  const lengths = x.map((_, at) => Math.hypot(x[after(at)]! - x[at]!, y[after(at)]! - y[at]!));
  const spacing = lengths.reduce((sum, length) => sum + length) / SAMPLES;
  const outline = { x: new Float64Array(SAMPLES), y: new Float64Array(SAMPLES) };
  for (let point = 0, at = 0, along = 0; point < SAMPLES; point++, along += spacing) {
    while (along > lengths[at]! && at < x.length - 1) along -= lengths[at++]!;
    const part = along / (lengths[at]! || 1);
    outline.x[point] = x[at]! + part * (x[after(at)]! - x[at]!);
    outline.y[point] = y[at]! + part * (y[after(at)]! - y[at]!);
  }
  return outline;
}
