import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { KnownFeatures } from '../pictures/known-features.js';
import { nodePictureTools } from '../pictures/node-tools.js';
import type { UserFeature } from '../pictures/user-feature.js';

/** Stands among feature names for the shared keywords, which are no picture feature. */
export const TEXT_CLASS = 'QbTextFeatureClass';

const CLASS_NAMES = new Map([
  ['average', 'QbColorFeatureClass'],
  ['histogram', 'QbColorHistogramFeatureClass'],
  ['layout', 'QbDrawFeatureClass'],
  ['texture', 'QbTextureFeatureClass'],
]);

/** A feature that QBIC lacked, a user's own included, is a class under its own name. */
export function classOf(feature: string): string {
  return CLASS_NAMES.get(feature) ?? feature;
}

/** qdb's picture features, and the user's own. */
export function knownFeatures(own: readonly UserFeature[] | undefined): readonly { name: string }[] {
  return new KnownFeatures(nodePictureTools().learnedFeatures, own).all;
}

/** The picture features among `known`, then the keywords; QBIC's own come first. */
export function allClasses(known: readonly { name: string }[]): string[] {
  return [...new Set([...CLASS_NAMES.values(), TEXT_CLASS, ...known.map(({ name }) => classOf(name))])];
}

/** The feature that a class, or a feature's own name, stands for, in any case. */
export function featureOf(name: string, known: readonly { name: string }[]): string {
  const wanted = name.toLowerCase();
  const features = [TEXT_CLASS, ...known.map((feature) => feature.name)];
  const found = features.find((feature) => feature === wanted || classOf(feature).toLowerCase() === wanted);
  if (found) return found;
  const classes = allClasses(known);
  const hint = didYouMean(name, classes) || ` The classes are ${classes.join(', ')}.`;
  throw new QdbError('usage', `Unknown feature class ${quoted(name)}.${hint} Load one of your own with --plugin FILE.`);
}

/** QBIC names a feature's table by the first seven letters of its class after `Qb`, as in `ColorHiF.flowers`. */
export function featureOfTable(stem: string, known: readonly { name: string }[]): string {
  const stemOf = (name: string) => name.replace(/^Qb/, '').slice(0, 7);
  const classes = allClasses(known);
  const found = classes.filter((name) => stemOf(name).toLowerCase() === stem.toLowerCase());
  if (found.length === 1) return featureOf(found[0]!, known);
  const problem =
    found.length > 1
      ? `${stem}F could be the table of ${found.join(' or ')}. Name the class with -f.`
      : `No class has the table ${stem}F. There are ${classes.map((name) => `${stemOf(name)}F`).join(', ')}.`;
  throw new QdbError('usage', problem);
}
