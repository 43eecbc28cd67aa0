import type { Feature } from './feature.js';
import { arcsOf } from './image-processing/arcs.js';
import { harmonics, SAMPLES } from './image-processing/harmonics.js';
import { outlineOf } from './image-processing/outline.js';
import { mixRings, RINGS, ringsOf } from './image-processing/rings.js';
import { sum } from './image-processing/shares.js';
import { silhouetteOf } from './image-processing/silhouette.js';

/** Places in the sorted samples of a signal, from nearly the least to nearly the most. */
const RANKS = [2, 12, 32, 64, 95, 115, 125];
const SIGNED_ZERO = 128;

/**
 * The outline and the spread of an object on a plain ground, or of a mask: the same at any size and place,
 * turned or mirrored. The factors weigh the parts.
 */
export const shape: Feature = {
  name: 'shape',
  version: 1,
  bytes: 176,
  scale: 1 / 2000,
  extract(picture) {
    const silhouette = silhouetteOf(picture);
    const vector = new Uint8Array(shape.bytes);
    vector.set(Uint8ClampedArray.from([...describeOutline(silhouette), ...describeArea(silhouette)]));
    return vector;
  },
};

const mean = (signal: Float64Array) => sum(signal) / SAMPLES;

function describeOutline(silhouette: Uint8Array): number[] {
  const outline = outlineOf(silhouette);
  const overall = [32, 16].flatMap((reach) => {
    const { bulge } = arcsOf(outline, reach);
    return [1000 * mean(bulge), ...harmonics(bulge, 7).map((strength) => 2000 * strength)];
  });
  const details = [8, 4, 2].flatMap((reach) => {
    const { bulge, side, straightness } = arcsOf(outline, reach);
    bulge.sort();
    return [
      ...RANKS.map((rank) => SIGNED_ZERO + 450 * bulge[rank]!),
      SIGNED_ZERO + 80 * mean(side),
      ...harmonics(side, 7).map((strength) => 160 * strength),
      ...harmonics(straightness, 7).map((strength) => 200 * Math.sqrt(strength)),
    ];
  });
  return [...overall, ...details];
}

function describeArea(silhouette: Uint8Array): number[] {
  const spectrum = (signal: Float64Array) => [Math.abs(mean(signal)), ...harmonics(signal, 8)];
  const rings = ringsOf(silhouette);
  // Waves along the radius, as in MPEG-7's angular radial transform.
  const waves = [0, 1, 2, 3].flatMap((wave) => {
    const weightOf = (radius: number) => (Math.cos(Math.PI * wave * radius) * Math.sqrt(radius)) / RINGS;
    return spectrum(mixRings(rings, (ring) => weightOf((ring + 0.5) / RINGS))).map(
      (strength) => 170 * Math.sqrt(strength),
    );
  });
  const bands = [0, 1, 2, 3, 4, 5].flatMap((band) =>
    spectrum(mixRings(rings, (ring) => Number(ring >> 1 === band))).map(
      (strength, harmonic) => (harmonic === 0 ? 40 : 80) * strength,
    ),
  );
  return [...waves, ...bands];
}
