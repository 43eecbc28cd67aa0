import { QdbError } from '../../../base/errors.js';
import { average, averageVector } from '../average.js';
import type { Probe } from '../feature.js';
import { histogram, histogramWheel, termBin } from '../histogram.js';
import { codeOf, colorOfCode } from '../image-processing/color-counter.js';
import { COLOR_TERMS } from '../image-processing/color-terms.js';
import { toLch } from '../image-processing/oklab.js';
import { sum } from '../image-processing/shares.js';
import { parseColor } from './color-names.js';
import { paintProbe } from './paint.js';

export interface ColorShare {
  /** A CSS name, `#rgb` or `#rrggbb`. */
  readonly color: string;
  /** From 0 to 1. Colours without one divide what the others leave. */
  readonly share?: number | undefined;
}

/** How much of each bin of the histogram counts as a colour. */
type BinFits = Map<number, number>;

/** Leaves room for 33.4% three times over. */
const MOST_IN_ALL = 1.005;

/** Ranks by how near a picture's shares of these colours are to those asked for. */
export async function colorSharesProbe(colors: readonly ColorShare[]): Promise<Probe> {
  const given = sum(colors.map(({ share }) => share ?? 0));
  if (given > MOST_IN_ALL) {
    throw new QdbError('query', `The colours' shares add up to ${Math.round(given * 100)}%. Expected at most 100%.`);
  }
  const rest = Math.max(0, 1 - given) / colors.filter(({ share }) => share === undefined).length;
  // Compared as roots, a little of each colour is nearer than plenty of one and none of another.
  const wanted = Float64Array.from(colors, ({ share }) => Math.sqrt(share ?? rest));
  const fits = await Promise.all(colors.map(({ color }) => binsOf(color)));
  const bins = fits.map((fit) => Int32Array.from(fit.keys()));
  const weights = fits.map((fit) => Float64Array.from(fit.values(), (weight) => weight / 255 ** 2));
  // A picture with none of the colours is at 1, unless so little is asked for that "too much" would be far more.
  const scale = 1 / Math.max(sum(wanted), 0.5);
  return {
    feature: histogram,
    distance(table, offset) {
      let missed = 0;
      for (let color = 0; color < wanted.length; color++) {
        const ownBins = bins[color]!;
        const ownWeights = weights[color]!;
        let share = 0;
        for (let at = 0; at < ownBins.length; at++) {
          const root = table[offset + ownBins[at]!]!;
          share += ownWeights[at]! * root * root;
        }
        missed += Math.abs(Math.sqrt(Math.min(1, share)) - wanted[color]!);
      }
      return missed * scale;
    },
  };
}

/** A basic colour word stands for all that people call so; any other colour for itself and, less, for similar ones. */
async function binsOf(color: string): Promise<BinFits> {
  const term = COLOR_TERMS.indexOf(color.toLowerCase().replace('gray', 'grey'));
  if (term >= 0) return new Map([[termBin(term), 1]]);
  const [lightness, chroma, hue] = toLch(colorOfCode(codeOf(...(await parseColor(color)))));
  const fits: BinFits = new Map();
  const steps = [-1, 0, 1];
  for (const lighter of steps) {
    for (const stronger of steps) {
      for (const turned of steps) {
        const nearness = 0.6 ** (Math.abs(lighter) + Math.abs(stronger) + Math.abs(turned));
        const neighbour = [
          Math.max(0, lightness + 0.08 * lighter),
          chroma * 1.6 ** stronger,
          hue + 14 * turned,
        ] as const;
        histogramWheel.spread(neighbour, (bin, amount) => {
          fits.set(bin, Math.max(fits.get(bin) ?? 0, nearness === 1 ? 1 : nearness * Math.sqrt(amount)));
        });
      }
    }
  }
  return fits;
}

/** Ranks by how near a picture's mean colour is to this one. */
export async function averageColorProbe(color: string): Promise<Probe> {
  return paintProbe(average, averageVector(await parseColor(color)), [1]);
}
