import { QdbError } from '../../base/errors.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { contentOf } from '../../pictures/analysis/content.js';
import { type Example, exampleOfRecord, exampleOfSubject } from '../../pictures/examples.js';
import { type KnownFeature, numbersOf } from '../../pictures/known-features.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { imageAttributes, pictureAttributes, picturesOf } from '../../pictures/record-pictures.js';
import type { Attribute } from '../../schema/schema.js';

/** The numbers that describe one picture or region. */
export interface FeatureData {
  /** The attribute's full name. Absent for a picture from memory. */
  readonly attribute?: string;
  /** The path or the region as the record has it. Absent for a picture from memory. */
  readonly value?: string;
  /** By feature name. */
  readonly vectors: Readonly<Record<string, number[]>>;
}

/** For each picture of a record and then each of its regions, or for one picture from memory. */
export async function featureData(
  index: PictureIndex,
  snapshot: Snapshot,
  subject: number | Uint8Array,
  names: readonly string[] | undefined,
): Promise<FeatureData[]> {
  const { schema } = snapshot;
  const featuresFor = (attributes: readonly Attribute[]) =>
    names?.map((name) => index.features.get(name)) ?? [
      ...new Set(attributes.flatMap((attribute) => index.features.kept(schema, attribute))),
    ];
  const byName = (features: KnownFeature[], { vectors }: Example) =>
    Object.fromEntries(features.map((feature, at) => [feature.name, numbersOf(feature, vectors[at]!)]));

  const images = imageAttributes(schema);
  if (typeof subject !== 'number') {
    const features = featuresFor(images);
    const example = await exampleOfSubject(index, { ...contentOf(subject), name: 'the given picture' }, features);
    return [{ vectors: byName(features, example) }];
  }
  const slot = snapshot.slotOf(subject);
  if (slot === undefined) throw new QdbError('not-found', `There is no record ${subject}.`);
  const data: FeatureData[] = [];
  const attributes = [...new Set([...images, ...pictureAttributes(schema)])];
  for (const { source, ...picture } of picturesOf(schema, snapshot.read(slot).values, attributes)) {
    if (!source) continue;
    const features = featuresFor([picture.attribute]);
    const example = await exampleOfRecord(index, snapshot, slot, { ...picture, source }, features);
    data.push({ attribute: picture.attribute.path, value: picture.text, vectors: byName(features, example) });
  }
  return data;
}
