import { average, averageVector } from '../average.js';
import type { Probe } from '../feature.js';
import { colorBin, histogram } from '../histogram.js';
import { parseColor } from './colors.js';

export interface ColorShare {
  /** A CSS name, `#rgb` or `#rrggbb`. */
  readonly color: string;
  /** From 0 to 1. Colours without one divide what the others leave. */
  readonly share?: number | undefined;
}

/** Ranks by how near a picture's shares of these colours are to those asked for. */
export async function colorSharesProbe(colors: readonly ColorShare[]): Promise<Probe> {
  const bins = await Promise.all(colors.map(async ({ color }) => colorBin(...(await parseColor(color)))));
  return {
    feature: histogram,
    distance: (table, offset) =>
      bins.reduce(
        (sum, bin, at) => sum + Math.abs((table[offset + bin]! / 255) ** 2 - (colors[at]!.share ?? 1 / bins.length)),
        0,
      ),
  };
}

/** Ranks by how near a picture's mean colour is to this one. */
export async function averageColorProbe(color: string): Promise<Probe> {
  return { feature: average, target: averageVector(await parseColor(color)), scale: average.scale };
}
