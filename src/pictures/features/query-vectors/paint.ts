import type { Feature, Probe } from '../feature.js';
import { NEUTRAL_BYTE } from '../image-processing/oklab.js';
import { ramp, sum } from '../image-processing/shares.js';

const FULL_WEIGHT = 64;
/** The usual difference in one byte between a chosen colour and that of an unrelated picture. */
const UNRELATED = 55;

/**
 * Compares a vector of colours, three bytes each, with chosen ones, each as far as it is `covered`.
 * People choose purer colours than pictures have, and mean the hue by them. So the more vivid a colour is,
 * the less its lightness counts, and the more the axis along which its hue lies.
 */
export function paintProbe(feature: Feature, target: Uint8Array, covered: readonly number[]): Probe {
  const weights = new Uint8Array(feature.bytes);
  covered.forEach((cover, color) => {
    const a = Math.abs(target[3 * color + 1]! - NEUTRAL_BYTE);
    const b = Math.abs(target[3 * color + 2]! - NEUTRAL_BYTE);
    const longer = Math.max(a, b, 1);
    const vivid = ramp(longer, 10, 80);
    const axes = [0.2, Math.max(0.3, a / longer), Math.max(0.3, b / longer)];
    weights.set(
      axes.map((weight) => Math.ceil(FULL_WEIGHT * cover * (1 - vivid + vivid * weight))),
      3 * color,
    );
  });
  return { feature, target, weights, scale: 1 / (UNRELATED * sum(weights)) };
}
