import type { Feature } from './feature.js';
import { ColorCounter } from './image-processing/color-counter.js';
import { COLOR_TERMS, termFits } from './image-processing/color-terms.js';
import { ColorWheel } from './image-processing/color-wheel.js';

export const histogramWheel = new ColorWheel([
  { chroma: 0, hues: 1, levels: 8 },
  { chroma: 0.035, hues: 10, levels: 4 },
  { chroma: 0.09, hues: 12, levels: 4 },
  { chroma: 0.17, hues: 12, levels: 3 },
]);

/** The vector holds the wheel's bins, then one for each basic colour word. */
export const termBin = (term: number) => histogramWheel.size + term;

let counter: ColorCounter | undefined;

/** How much there is of each colour, wherever it is: the square roots of the shares, times 255. */
export const histogram: Feature = {
  name: 'histogram',
  version: 3,
  bytes: 144,
  scale: 1 / 2100,
  extract(picture) {
    counter ??= new ColorCounter(termBin(COLOR_TERMS.length), (color, add) => {
      histogramWheel.spread(color, add);
      const fits = termFits(color);
      for (let term = 0; term < fits.length; term++) add(termBin(term), fits[term]!);
    });
    const vector = new Uint8Array(histogram.bytes);
    vector.set(counter.shares(picture, picture.mask?.map(Math.sign)).map((share) => 255 * Math.sqrt(share) + 0.5));
    return vector;
  },
};
