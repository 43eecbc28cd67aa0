import type { Feature } from './feature.js';

/** The share of each colour, square-rooted. */
export const histogram: Feature = {
  name: 'histogram',
  version: 1,
  bytes: 64,
  scale: 1 / 900,
  extract({ width, height, rgb, mask }) {
    const counts = new Uint32Array(64);
    let total = 0;
    for (let pixel = 0; pixel < width * height; pixel++) {
      if (mask?.[pixel] === 0) continue;
      counts[colorBin(rgb[3 * pixel]!, rgb[3 * pixel + 1]!, rgb[3 * pixel + 2]!)]!++;
      total++;
    }
    return Uint8Array.from(counts, (count) => Math.round(255 * Math.sqrt(count / total)));
  },
};

export const colorBin = (red: number, green: number, blue: number) => (red >> 6) * 16 + (green >> 6) * 4 + (blue >> 6);
