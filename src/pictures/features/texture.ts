import type { Feature } from './feature.js';

/** How often each pattern of lighter and darker neighbours occurs. */
export const texture: Feature = {
  name: 'texture',
  version: 1,
  bytes: 32,
  scale: 1 / 300,
  extract({ width, height, rgb, mask }) {
    const counts = new Uint32Array(32);
    let total = 0;
    for (let y = 2; y < height - 2; y++) {
      for (let pixel = y * width + 2; pixel < (y + 1) * width - 2; pixel++) {
        if (mask?.[pixel] === 0) continue;
        const lighter = (step: number) => Number(rgb[3 * (pixel + step) + 1]! > rgb[3 * pixel + 1]! + 2);
        for (let r = 1; r <= 2; r++) {
          counts[16 * (r - 1) + lighter(r) + 2 * lighter(-r) + 4 * lighter(r * width) + 8 * lighter(-r * width)]!++;
        }
        total++;
      }
    }
    return Uint8Array.from(counts, (count) => Math.round(255 * Math.sqrt(count / total)));
  },
};
