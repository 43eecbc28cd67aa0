import type { Snapshot } from '../../keywords/snapshot.js';
import { type KnownFeature, obstacleTo } from '../../pictures/known-features.js';
import { factsAt, forEachEntry, knownKeyAt, selectAll } from '../../pictures/known-pictures.js';
import { describeBlend, neighborTable, readPointer } from '../../pictures/neighbors/neighbor-table.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { imageAttributes } from '../../pictures/record-pictures.js';
import { countEntries, type Selection, slotAt } from '../../pictures/selection.js';
import type { Key } from '../../pictures/tables/key-index.js';
import type { KeyedTable } from '../../pictures/tables/keyed-table.js';
import { LACKING } from '../../pictures/tables/links.js';
import { PictureSet } from '../../pictures/vectors.js';
import { RecordSet } from '../../reading/record-set.js';

/** The statistics are taken over all pairs among at most this many pictures, evenly spaced. */
const MOST_COMPARED = 200;

/** A feature that queries can name. */
export interface FeatureDescription {
  readonly name: string;
  readonly version: number | string;
  /** Whether the Schema keeps it, so that `index` computes it. Any other is computed when a query names it. */
  readonly kept: boolean;
  /** Its weight where `like` names no feature; 0 if it has no part in that. */
  readonly weight: number;
  /** Set while its model is not installed. Only the vectors that are stored can then be searched. */
  readonly missingModel?: true;
}

/** The state of one feature's table. */
export interface FeatureInfo extends FeatureDescription {
  /** The pictures, later pages and regions that have a vector. */
  readonly analysed: number;
  /** The records with a picture that has none yet: those added or changed since the table was built. */
  readonly changedRecords: number;
  /** The table's size on disk. */
  readonly bytes: number;
  /** How far apart different pictures are. Absent with fewer than two. */
  readonly distances?: {
    readonly least: number;
    readonly mean: number;
    readonly deviation: number;
    readonly greatest: number;
  };
}

/** What is known of a relation's pictures. */
export interface PicturesInfo {
  readonly pictures: number;
  /** The pages after the first, in the files that have been analysed. */
  readonly laterPages: number;
  readonly regions: number;
  /** Pictures, pages and regions whose file was missing or damaged at the last look. */
  readonly unreadable: number;
  /** The features that are kept, or have been computed. */
  readonly features: readonly FeatureInfo[];
  /** The table of nearest neighbours, if there is one. */
  readonly neighbors?: {
    readonly each: number;
    readonly changedRecords: number;
    /** False when the default blend has changed since, until the next `index`. */
    readonly used: boolean;
  };
}

export function describeFeatures({ features }: PictureIndex, { schema }: Snapshot): FeatureDescription[] {
  const attributes = imageAttributes(schema);
  const kept = new Set(attributes.flatMap((attribute) => features.kept(schema, attribute)));
  const blend = features.defaultBlend(schema, attributes);
  return features.all.map((feature) => ({
    name: feature.name,
    version: feature.version,
    kept: kept.has(feature),
    weight: blend.get(feature) ?? 0,
    ...(obstacleTo(feature) !== undefined && { missingModel: true }),
  }));
}

/** Opens no picture, and analyses nothing. */
export function describePictures(index: PictureIndex, snapshot: Snapshot): Promise<PicturesInfo> {
  return index.withRetries(async () => {
    const { tables } = index;
    const all = selectAll(tables, snapshot);
    const wholes = all.filter(({ attribute }) => attribute.type === 'image');
    const unreadable = new Map(all.map((selection) => [selection, new Set<number>()]));
    await forEachEntry(tables.files.isAllSound() ? [] : all, (selection, entry) => {
      if ((factsAt(tables, selection, entry)?.state ?? 'sound') !== 'sound') unreadable.get(selection)!.add(entry);
    });

    const coverage = (table: KeyedTable, selections: readonly Selection[], isExpected = (_: Selection) => true) =>
      coverageOf(
        index,
        snapshot,
        table,
        selections,
        (one, entry) => isExpected(one) && !unreadable.get(one)!.has(entry),
      );

    const features: FeatureInfo[] = [];
    for (const description of describeFeatures(index, snapshot)) {
      const feature = index.features.get(description.name);
      const table = tables.vectors(feature);
      if (!description.kept && table.rows === 0) continue;
      const isExpected = ({ attribute }: Selection) =>
        description.kept
          ? index.features.kept(snapshot.schema, attribute).includes(feature)
          : attribute.type === 'image';
      const { held, changedRecords, spaced } = await coverage(table, all, isExpected);
      const bytes = table.chunks.reduce((sum, chunk) => sum + chunk.fileBytes, 0);
      features.push({ ...description, analysed: held, changedRecords, bytes, ...statistics(index, feature, spaced) });
    }

    const pointer = readPointer(tables);
    const blend = describeBlend(index.features.defaultBlend(snapshot.schema, imageAttributes(snapshot.schema)));
    const neighbors = pointer && {
      each: pointer.neighbors,
      changedRecords: (await coverage(neighborTable(tables, pointer), wholes)).changedRecords,
      used: pointer.blend === blend,
    };
    const value = {
      pictures: countEntries(wholes.filter(({ later }) => !later)),
      laterPages: countEntries(wholes.filter(({ later }) => later)),
      regions: countEntries(all) - countEntries(wholes),
      unreadable: [...unreadable.values()].reduce((sum, { size }) => sum + size, 0),
      features,
      ...(neighbors && { neighbors }),
    };
    return value;
  });
}

/** How many pictures a table holds, some of their keys, and how many records it `misses` a picture of. */
async function coverageOf(
  { tables }: PictureIndex,
  snapshot: Snapshot,
  table: KeyedTable,
  selections: readonly Selection[],
  misses: (selection: Selection, entry: number) => boolean,
): Promise<{ held: number; changedRecords: number; spaced: Key[] }> {
  const changed = RecordSet.empty(snapshot.slotCount);
  const step = Math.ceil(countEntries(selections) / MOST_COMPARED);
  const spaced = new Set<Key>();
  let held = 0;
  for (const selection of selections) {
    const { links } = selection.links.column(table);
    const isEmpty = table.rows === 0;
    await forEachEntry([selection], (_, entry) => {
      if (links[entry]! > LACKING || (!isEmpty && table.find(knownKeyAt(tables, selection, entry)))) {
        if (held++ % step === 0) spaced.add(knownKeyAt(tables, selection, entry));
      } else if (misses(selection, entry)) changed.add(slotAt(selection, entry));
    });
  }
  return { held, changedRecords: changed.count(), spaced: [...spaced] };
}

function statistics({ tables }: PictureIndex, feature: KnownFeature, keys: Key[]): Pick<FeatureInfo, 'distances'> {
  const present = keys.filter((key) => tables.vectors(feature).find(key));
  if (present.length < 2) return {};
  const pictures = new PictureSet(tables, new Map([[feature, 1]]), present);
  const pairs = Float32Array.from(present.flatMap((_, at) => [...pictures.distancesFrom(at).subarray(at + 1)])).sort();
  const mean = pairs.reduce((sum, distance) => sum + distance, 0) / pairs.length;
  const deviation = Math.sqrt(pairs.reduce((sum, distance) => sum + (distance - mean) ** 2, 0) / pairs.length);
  return { distances: { least: pairs[0]!, mean, deviation, greatest: pairs.at(-1)! } };
}
