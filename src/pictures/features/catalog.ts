import { average } from './average.js';
import type { Feature } from './feature.js';
import { histogram } from './histogram.js';
import { layout } from './layout.js';
import { texture } from './texture.js';

export const BUILT_IN_FEATURES: readonly Feature[] = [average, histogram, layout, texture];

/** What an image attribute keeps unless its Schema says otherwise: all that `like`, `color` and `draw` use. */
export const DEFAULT_FEATURES: readonly string[] = ['average', 'histogram', 'layout', 'texture'];

const BLEND = new Map([
  ['histogram', 0.5],
  ['texture', 0.35],
  ['layout', 0.15],
]);

/**
 * The weight of each feature in `like` when none is named; they add up to 1.
 * Where none of the usual features is kept, those that are kept count alike.
 */
export function defaultBlend(kept: readonly string[]): Map<string, number> {
  const usual = [...BLEND].filter(([name]) => kept.includes(name));
  const weights = usual.length > 0 ? usual : kept.map((name) => [name, 1] as const);
  const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
  return new Map(weights.map(([name, weight]) => [name, weight / total]));
}
