import { average } from './average.js';
import { edges } from './edges.js';
import type { Feature } from './feature.js';
import { fingerprint } from './fingerprint.js';
import { histogram } from './histogram.js';
import { layout } from './layout.js';
import { middle } from './middle.js';
import { shape } from './shape.js';
import { texture } from './texture.js';

export const BUILT_IN_FEATURES: readonly Feature[] = [
  average,
  histogram,
  middle,
  layout,
  texture,
  edges,
  shape,
  fingerprint,
];

/** What an image attribute keeps unless its Schema says otherwise: all that `like`, `color` and `draw` use. */
export const DEFAULT_FEATURES: readonly string[] = ['average', 'histogram', 'middle', 'layout', 'texture', 'edges'];

/** `layout` does little for photographs. It is here for designs, whose large areas the others see too little of. */
const BLEND = new Map([
  ['histogram', 0.27],
  ['middle', 0.13],
  ['layout', 0.13],
  ['texture', 0.27],
  ['edges', 0.2],
]);

/** Beside a learned feature, colour and texture only settle close calls. */
const NEURAL_WEIGHT = 9;

/**
 * The weight of each feature in `like` when none is named; they add up to 1.
 * Where none of the usual features is kept, those that are kept count alike.
 */
export function defaultBlend(kept: readonly string[]): Map<string, number> {
  const usual = [...BLEND].filter(([name]) => kept.includes(name));
  if (kept.includes('neural')) usual.push(['neural', NEURAL_WEIGHT]);
  const weights = usual.length > 0 ? usual : kept.map((name) => [name, 1] as const);
  const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
  return new Map(weights.map(([name, weight]) => [name, weight / total]));
}
