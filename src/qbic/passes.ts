import { type ArgumentInput, pictureTerm } from '../../grammar/query-builder.js';
import type { QueryNode } from '../../grammar/query-tree.js';
import { QdbError } from '../base/errors.js';
import { paintPicker } from '../pictures/features/query-vectors/picker.js';
import { classOf, featureOf, TEXT_CLASS } from './classes.js';
import type { FeatureParameters } from './parameters.js';

/** The features that add up in one pass, each with its weight. */
export interface Pass {
  readonly weights: Map<string, number>;
  replaces: boolean;
}

/** A picture term, and what its distance is multiplied by. */
export interface WeightedTerm {
  readonly query: QueryNode;
  readonly weight: number;
}

/** In the order in which they run. */
export function passesOf(features: readonly FeatureParameters[], known: readonly { name: string }[]): Pass[] {
  const passes = new Map<number, Pass>();
  for (const { name, weight = 1, pass: number = 0, combine, codes = {} } of features) {
    for (const [code, share] of [[name, 1] as const, ...Object.entries(codes)]) {
      const feature = featureOf(code, known);
      if (weight * share === 0) continue;
      const pass = passes.get(number) ?? { weights: new Map(), replaces: false };
      pass.weights.set(feature, (pass.weights.get(feature) ?? 0) + weight * share);
      pass.replaces ||= combine === 1;
      passes.set(number, pass);
    }
  }
  if (passes.size > 0) return [...passes].sort(([a], [b]) => a - b).map(([, pass]) => pass);
  const problem = features.length > 0 ? 'Every weight is 0' : 'The query has no feature';
  throw new QdbError('usage', `${problem}. Name a class to compare by, such as QbColorHistogramFeatureClass.`);
}

export function pictureWeights({ weights }: Pass): [feature: string, weight: number][] {
  return [...weights].filter(([feature]) => feature !== TEXT_CLASS);
}

/** `example` is what `like` takes before its features. */
export function likeTerms(pass: Pass, example: readonly ArgumentInput[]): WeightedTerm[] {
  const weights = pictureWeights(pass).map(([feature, weight]) => ({ name: feature, value: weight.toFixed(12) }));
  return weights.length > 0 ? [{ query: pictureTerm('like', [...example, ...weights]), weight: 1 }] : [];
}

/** The colour features read a picker string too, as QBIC's did. */
export function pickerTerms(pass: Pass, picker: string): WeightedTerm[] {
  const shares = paintedShares(picker);
  return pictureWeights(pass).map(([feature, weight]) => {
    if (feature === 'layout') return { weight, query: pictureTerm('draw', [{ value: picker }]) };
    if (feature === 'average') {
      return { weight, query: pictureTerm('color', [{ value: hex(meanOf(shares)) }, { value: 'average' }]) };
    }
    if (feature === 'histogram') {
      const colors = [...shares].map(([color, share]) => ({
        value: hex(color),
        percent: Number((100 * share).toFixed(4)),
      }));
      return { weight, query: pictureTerm('color', colors) };
    }
    const able = ['layout', 'histogram', 'average'].map(classOf).join(', ');
    throw new QdbError('usage', `${classOf(feature)} needs a picture. A picker string serves for ${able}.`);
  });
}

const hex = (color: number) => `#${color.toString(16).padStart(6, '0')}`;

/** How much of the canvas each colour covers in the end, by `0xRRGGBB`. */
function paintedShares(picker: string): Map<number, number> {
  const { rgb, mask } = paintPicker(picker);
  const shares = new Map<number, number>();
  for (const [pixel, painted] of mask!.entries()) {
    const color = (rgb[3 * pixel]! << 16) | (rgb[3 * pixel + 1]! << 8) | rgb[3 * pixel + 2]!;
    if (painted) shares.set(color, (shares.get(color) ?? 0) + 1 / mask!.length);
  }
  return shares;
}

function meanOf(shares: ReadonlyMap<number, number>): number {
  const sumOf = (level: (color: number) => number) =>
    [...shares].reduce((sum, [color, share]) => sum + share * level(color), 0);
  const channel = (shift: number) => Math.round(sumOf((color) => (color >> shift) & 255) / sumOf(() => 1)) << shift;
  return channel(16) | channel(8) | channel(0);
}
