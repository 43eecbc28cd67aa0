import { cosine, SAMPLES, sine } from './harmonics.js';
import { CANVAS } from './silhouette.js';

export const RINGS = 12;

/** The silhouette sampled along circles around its centre of mass, from the smallest out to twice its standard deviation. */
export function ringsOf(silhouette: Uint8Array): Float64Array[] {
  let [area, sumX, sumY, sumSquares] = [0, 0, 0, 0];
  for (let y = 0, pixel = 0; y < CANVAS; y++) {
    for (let x = 0; x < CANVAS; x++) {
      if (silhouette[pixel++] === 0) continue;
      area++;
      sumX += x;
      sumY += y;
      sumSquares += x * x + y * y;
    }
  }
  const centreX = sumX / area;
  const centreY = sumY / area;
  const spread = Math.sqrt(sumSquares / area - centreX ** 2 - centreY ** 2);
  return Array.from({ length: RINGS }, (_, ring) => {
    const radius = (2 * spread * (ring + 0.5)) / RINGS;
    return new Float64Array(SAMPLES).map((_, step) => {
      const x = Math.round(centreX + radius * cosine(step));
      const y = Math.round(centreY + radius * sine(step));
      return x >= 0 && x < CANVAS && y >= 0 && y < CANVAS ? silhouette[y * CANVAS + x]! : 0;
    });
  });
}

/** One signal from all rings, each with its weight. */
export function mixRings(rings: readonly Float64Array[], weightOf: (ring: number) => number): Float64Array {
  const mixed = new Float64Array(SAMPLES);
  rings.forEach((signal, ring) => {
    const weight = weightOf(ring);
    for (let step = 0; step < SAMPLES; step++) mixed[step]! += weight * signal[step]!;
  });
  return mixed;
}
