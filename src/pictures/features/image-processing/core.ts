import type { Window } from './resample.js';

/** In grey levels: less is the grain of paper or of compression, and more counts no further. */
const [FAINT, PLAIN] = [1.5, 6];
/** How far the window reaches from its centre, in standard deviations. Even detail ends at 1.73. */
const REACH = 1.1;
/** A line that is slightly askew has a little twist, in proportion to its strength. */
const TWIST_OF_A_LINE = 0.1;
const LEAST_SIDE = 16;
/** Borders, and what is written on them, lie in this share of each side, where detail counts less and less. */
const RIM = 0.2;

/**
 * The middle of where a picture's irregular detail lies: in a scan, the inside of the photograph. Borders, mounts and
 * rules are level or upright lines, and do not count, so the window stays in place when they are trimmed.
 */
export function coreWindow(grey: Float32Array, width: number): Window {
  const height = grey.length / width;
  const columns = new Float64Array(width);
  const rows = new Float64Array(height);
  const inward = (at: number, length: number) => Math.min(1, Math.min(at, length - 1 - at) / (RIM * length));
  const acrossWeights = columns.map((_, x) => inward(x, width));
  for (let y = 1; y < height - 1; y++) {
    const weight = inward(y, height);
    for (let x = 1, at = y * width + 1; x < width - 1; x++, at++) {
      // Along a level or an upright line, the four corners cancel.
      const twist = Math.abs(
        grey[at - width - 1]! - grey[at - width + 1]! - grey[at + width - 1]! + grey[at + width + 1]!,
      );
      if (twist <= FAINT) continue;
      const step = Math.max(Math.abs(grey[at + 1]! - grey[at - 1]!), Math.abs(grey[at + width]! - grey[at - width]!));
      const amount = weight * acrossWeights[x]! * Math.max(0, Math.min(PLAIN, twist - TWIST_OF_A_LINE * step - FAINT));
      columns[x]! += amount;
      rows[y]! += amount;
    }
  }
  const [across, down] = [spanAround(columns), spanAround(rows)];
  return { left: across.start, top: down.start, width: across.length, height: down.length };
}

function spanAround(amounts: Float64Array): { start: number; length: number } {
  let [total, first, second] = [0, 0, 0];
  for (const [at, amount] of amounts.entries()) {
    // Where there is no detail at all, the trace that is added here gives the middle of the picture.
    const weight = amount + 0.01;
    total += weight;
    first += weight * (at + 0.5);
    second += weight * (at + 0.5) ** 2;
  }
  const centre = first / total;
  const reach = Math.max(LEAST_SIDE / 2, REACH * Math.sqrt(Math.max(0, second / total - centre ** 2)));
  const start = Math.max(0, centre - reach);
  return { start, length: Math.min(amounts.length, centre + reach) - start };
}
