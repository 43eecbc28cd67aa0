import { QdbError } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import type { Attribute, Schema } from '../schema/schema.js';
import type { KEYPOINTS } from './details/feature.js';
import { BUILT_IN_FEATURES, DEFAULT_FEATURES, defaultBlend } from './features/catalog.js';
import type { Feature, HostedFeature } from './features/feature.js';
import { imagesBeside } from './record-pictures.js';
import { hostUserFeature, type UserFeature } from './user-feature.js';

export type KnownFeature = Feature | HostedFeature;

/** What analysis can fill a table with. */
export type TabledFeature = KnownFeature | typeof KEYPOINTS;

/** Features with their weights. */
export type Blend = ReadonlyMap<KnownFeature, number>;

export function isHosted(feature: TabledFeature): feature is HostedFeature {
  return 'describe' in feature;
}

/** Whether it is measured by a function of its own, which need not be symmetric, and not by the kernel. */
export function hasOwnDistance(
  feature: KnownFeature,
): feature is HostedFeature & Required<Pick<HostedFeature, 'distance'>> {
  return isHosted(feature) && feature.distance !== undefined;
}

export function obstacleTo(feature: TabledFeature): string | undefined {
  return isHosted(feature) ? feature.obstacle?.() : undefined;
}

export function numbersOf(feature: KnownFeature, vector: Uint8Array): number[] {
  return (isHosted(feature) && feature.readable?.(vector)) || [...vector];
}

/** The names of the features that an attribute keeps. A region keeps those of its image. */
export function keptNames(schema: Schema, attribute: Attribute): string[] {
  const image = attribute.type === 'region' ? imagesBeside(schema, attribute)[0] : attribute;
  return (image?.features ?? DEFAULT_FEATURES).map((name) => name.toLowerCase());
}

/** The built-in features and the user's own. */
export class KnownFeatures {
  readonly #byName = new Map<string, KnownFeature>();

  constructor(learned: readonly KnownFeature[], own: readonly UserFeature[] = []) {
    for (const feature of [...BUILT_IN_FEATURES, ...learned, ...own.map(hostUserFeature)]) {
      const other = this.#byName.get(feature.name);
      if (other && !(isHosted(other) && other.givesWay)) {
        throw new QdbError('usage', `There is a feature named "${feature.name}" already. Give yours another name.`);
      }
      this.#byName.set(feature.name, feature);
    }
  }

  get all(): KnownFeature[] {
    return [...this.#byName.values()];
  }

  find(name: string): KnownFeature | undefined {
    return this.#byName.get(name.toLowerCase());
  }

  get(name: string): KnownFeature {
    const feature = this.find(name);
    if (feature) return feature;
    throw new QdbError('usage', this.unknown(name));
  }

  unknown(name: string): string {
    const names = [...this.#byName.keys()];
    return (
      `Unknown feature ${quoted(name)}.${didYouMean(name, names)} The features are ${names.join(', ')}. ` +
      'Load one of your own with --plugin FILE.'
    );
  }

  /** Those that an attribute keeps and whose code is at hand. */
  kept(schema: Schema, attribute: Attribute): KnownFeature[] {
    return [...new Set(keptNames(schema, attribute))].flatMap((name) => this.find(name) ?? []);
  }

  /** Those that an attribute keeps and that can be computed now. */
  computable(schema: Schema, attribute: Attribute): KnownFeature[] {
    return this.kept(schema, attribute).filter((feature) => !obstacleTo(feature));
  }

  /** What `like` compares when it names no feature. One blend serves all the attributes, so distances can be compared. */
  defaultBlend(schema: Schema, attributes: readonly Attribute[], among: 'kept' | 'computable' = 'kept'): Blend {
    const lists = attributes.map((attribute) => this[among](schema, attribute).map(({ name }) => name));
    const any = [...new Set(lists.flat())];
    const shared = any.filter((name) => lists.every((list) => list.includes(name)));
    const names = [shared, any].find((names) => names.length > 0) ?? DEFAULT_FEATURES;
    return new Map([...defaultBlend(names)].map(([name, weight]) => [this.get(name), weight]));
  }
}
