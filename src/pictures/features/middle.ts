import type { Feature, Picture } from './feature.js';
import { ColorCounter } from './image-processing/color-counter.js';
import { ColorWheel } from './image-processing/color-wheel.js';
import { asDeparture } from './image-processing/departure.js';
import { sum } from './image-processing/shares.js';
import { TYPICAL_MIDDLE } from './typical.js';

const wheel = new ColorWheel([
  { chroma: 0, hues: 1, levels: 6 },
  { chroma: 0.035, hues: 10, levels: 3 },
  { chroma: 0.09, hues: 12, levels: 3 },
  { chroma: 0.17, hues: 12, levels: 2 },
]);

/** How far the weights reach from the centre, where 1 is the edge. */
const REACH = 0.8;
const TOTAL = 600;

let counter: ColorCounter | undefined;
let last: { width: number; height: number; weights: Uint8Array } | undefined;

/** The colours near the centre, where the subject usually is, and not those of its surroundings. */
export const middle: Feature = {
  name: 'middle',
  version: 3,
  bytes: 96,
  scale: 1 / 680,
  extract(picture) {
    counter ??= new ColorCounter(wheel.size, (color, add) => wheel.spread(color, add));
    const { mask } = picture;
    const centred = centreWeights(picture);
    // The inside of a mask may lie all around the centre.
    const weights = mask === undefined ? centred : centred.map((weight, pixel) => (mask[pixel] ? weight + 1 : 0));
    const roots = counter.shares(picture, weights).map(Math.sqrt);
    // Scaled to one sum, two pictures of few colours can be as far apart as two of many.
    const factor = TOTAL / (sum(roots) || 1);
    return asDeparture(new Uint8Array(roots.map((root) => Math.min(255, root * factor + 0.5))), TYPICAL_MIDDLE);
  },
};

function centreWeights({ width, height }: Picture): Uint8Array {
  if (last?.width === width && last.height === height) return last.weights;
  const weights = new Uint8Array(width * height);
  // Using only every other row ranks as well, in half the time.
  for (let y = 0; y < height; y += 2) {
    const down = ((2 * y + 1) / height - 1) / REACH;
    for (let x = 0; x < width; x++) {
      const across = ((2 * x + 1) / width - 1) / REACH;
      weights[y * width + x] = Math.max(0, 64 * (1 - across * across - down * down));
    }
  }
  last = { width, height, weights };
  return weights;
}
