/** A rectangle in pixels of a picture; the edges of the first pixel are 0 and 1. */
export interface Window {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
}

/** A window of a plane as `side` by `side` samples, blurred enough that a slight shift changes them only slightly. */
export function resample(plane: Float32Array, planeWidth: number, window: Window, side: number): Float32Array {
  const turned = resampleRowsAndTurn(plane, planeWidth, window.left, window.width, side);
  return resampleRowsAndTurn(turned, plane.length / planeWidth, window.top, window.height, side);
}

function resampleRowsAndTurn(
  from: Float32Array,
  width: number,
  start: number,
  length: number,
  side: number,
): Float32Array {
  const rows = from.length / width;
  const to = new Float32Array(side * rows);
  const step = length / side;
  const reach = 1.15 * Math.max(1, step);
  for (let sample = 0; sample < side; sample++) {
    const centre = start + (sample + 0.5) * step - 0.5;
    const first = Math.max(0, Math.ceil(centre - reach));
    const count = Math.min(width - 1, Math.floor(centre + reach)) - first + 1;
    const weights = new Float64Array(count).map((_, at) => reach - Math.abs(first + at - centre));
    const total = weights.reduce((sum, weight) => sum + weight);
    for (let row = 0; row < rows; row++) {
      let sum = 0;
      for (let at = 0; at < count; at++) sum += weights[at]! * from[row * width + first + at]!;
      to[sample * rows + row] = sum / total;
    }
  }
  return to;
}
