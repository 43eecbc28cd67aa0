/** A share that is added, spread evenly over all bins. Without it, the first few pixels in an empty bin would count as much as hundreds later. */
const BASE_SHARE = 0.4;

/**
 * Writes counts as the square roots of their shares, times `full`, and gives the offset after them.
 * The root keeps a few large bins from drowning the rest when differences are summed.
 */
export function writeShares(vector: Uint8Array, offset: number, counts: ArrayLike<number>, full: number): number {
  const total = sum(counts) || 1;
  for (let bin = 0; bin < counts.length; bin++) {
    vector[offset + bin] = Math.min(255, full * Math.sqrt(counts[bin]! / total + BASE_SHARE / counts.length) + 0.5);
  }
  return offset + counts.length;
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at]!;
  return total;
}

/** Goes from 0 at `from` to 1 at `to`, whichever is the larger, and stays there. */
export function ramp(value: number, from: number, to: number): number {
  return Math.max(0, Math.min(1, (value - from) / (to - from)));
}
