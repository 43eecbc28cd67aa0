import type { Kernel, Target } from './kernel/kernel.js';
import { hasOwnDistance, isHosted, type KnownFeature } from './known-features.js';

/** One weighted term of a distance: summed differences from a target, or a function of a stored vector. */
export type Measure = { readonly feature: KnownFeature; readonly weight: number } & (
  | (Target & { readonly scale: number })
  | { distance(table: Uint8Array, offset: number, width: number): number }
);

/** One that the kernel can take. */
export type SummedMeasure = Extract<Measure, Target>;

export function likenessTo(target: Uint8Array, feature: KnownFeature, weight: number): Measure {
  const squared = isHosted(feature) && feature.squared;
  if (!hasOwnDistance(feature)) return { feature, weight, target, squared, scale: feature.scale };
  const distance = (table: Uint8Array, offset: number, width: number) =>
    feature.distance(target, table.subarray(offset, offset + width));
  return { feature, weight, distance };
}

export function factorOf(measure: Measure): number {
  return 'scale' in measure ? measure.weight * measure.scale : measure.weight;
}

/** Fills `results` for the wanted ones among some vectors in the kernel's memory. `factorOf` makes them distances. */
export function compare(
  kernel: Kernel,
  measure: Measure,
  vectors: Uint8Array,
  wanted: Uint8Array,
  results: Float32Array,
): void {
  if ('target' in measure) {
    kernel.sumRows(measure, vectors.byteOffset, wanted, results);
    return;
  }
  const width = vectors.length / wanted.length;
  for (let row = 0; row < wanted.length; row++) {
    if (wanted[row] === 1) results[row] = measure.distance(vectors, row * width, width);
  }
}
