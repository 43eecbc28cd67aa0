// The check that a picture holds a detail: one map lays its keypoints on the example's, and its shades too.
import type { Box } from '../../schema/region.js';
import type { Aligner } from './align.js';
import { boxOf } from './box.js';
import type { KeptKeypoints } from './keypoints.js';
import { overlay } from './overlay.js';
import type { Pair } from './pairs.js';
import type { GreySums } from './shades.js';

/**
 * The distance up to which a picture passes. Copies are mostly under 0.05, even when photographed from a page. Another
 * photograph of the same thing, or a copy with a part covered, is mostly between the two.
 */
export const MOST_DISTANCE = { strict: 0.15, loose: 0.6 };

/** Chance can line up a few keypoints and a few shades, but not many of either. */
const ENOUGH = [
  { pairs: 5, shades: 400, distance: MOST_DISTANCE.strict },
  { pairs: 5, shades: 50, distance: 0.08 },
  { pairs: 8, shades: 12, distance: MOST_DISTANCE.strict },
  { pairs: 15, shades: 12, distance: MOST_DISTANCE.loose },
];
/** The picture has to show this much of the example, or else the example this much of it, as a page shows a plate. */
const LEAST_OVERLAP = { example: 0.4, picture: 0.6 };

export interface Sighting {
  readonly distance: number;
  /** In pixels of the upright file. */
  readonly box: Box;
}

/** Tries each group of pairs as a start. It gives what passes loosely, and the first that passes strictly. */
export function check(
  picture: KeptKeypoints,
  groups: readonly Pair[][],
  aligner: Aligner,
  example: GreySums,
): Sighting | undefined {
  let best: Sighting | undefined;
  for (const seeds of groups) {
    const alignment = aligner.align(picture, seeds);
    if (!alignment) continue;
    const laid = overlay(picture, example, alignment.transform);
    const { distance, content, overlap } = laid;
    if (overlap.example < LEAST_OVERLAP.example && overlap.picture < LEAST_OVERLAP.picture) continue;
    const isEnough = ENOUGH.some(
      (least) => alignment.pairs >= least.pairs && content.length >= least.shades && distance <= least.distance,
    );
    if (!isEnough || distance >= (best?.distance ?? Infinity)) continue;
    best = { distance, box: boxOf(picture, example.plane, alignment.transform, laid) };
    if (distance <= MOST_DISTANCE.strict) break;
  }
  return best;
}
