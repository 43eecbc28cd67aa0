import { joinBytes } from '../../base/bytes.js';
import { fingerprint } from '../../base/hashing.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { hasOwnDistance, type KnownFeature } from '../../pictures/known-features.js';
import { everyPicture } from '../../pictures/known-pictures.js';
import type { PictureIndex } from '../../pictures/picture-index.js';
import { analyseReplaced } from '../../pictures/replaced-files.js';
import { idAt, pageAt, positionAt, type Selection, select, selectFirstPages } from '../../pictures/selection.js';
import { encodeChunk } from '../../pictures/tables/chunk.js';
import type { Key } from '../../pictures/tables/key-index.js';
import type { PictureTables } from '../../pictures/tables/picture-tables.js';
import { vectorAt } from '../../pictures/vectors.js';

/** What `color` and `draw` compare, whether the Schema keeps it or not. */
const PROBED = ['average', 'histogram', 'layout'];
const CHUNK_ROWS = 8192;

/** The same for one picture in a relation and in its copy. */
const fileOf = (selection: Selection, entry: number) =>
  `${selection.attribute.index} ${idAt(selection, entry)} ${positionAt(selection, entry)}`;

const placeOf = (selection: Selection, entry: number) => `${fileOf(selection, entry)} ${pageAt(selection, entry) ?? 1}`;

/** The vectors of a relation's pictures: for each that can be read, one of each feature. */
export interface Vectors {
  readonly features: readonly KnownFeature[];
  readonly byPlace: ReadonlyMap<string, readonly Uint8Array[]>;
  readonly pageCounts: ReadonlyMap<string, number>;
}

/** Analyses what is not yet known. A feature with a distance of its own is code, which a site does not get. */
export async function gatherVectors(index: PictureIndex, snapshot: Snapshot): Promise<Vectors> {
  // A file may have been replaced to take something out of it, which its old vectors would still tell of.
  await analyseReplaced(index, snapshot);
  const scope = everyPicture(snapshot);
  const kept = scope.attributes.flatMap((attribute) => index.features.kept(snapshot.schema, attribute));
  const features = index.features.all.filter(
    (feature) => (kept.includes(feature) || PROBED.includes(feature.name)) && !hasOwnDistance(feature),
  );
  return index.use(scope, features, (selections) => {
    const byPlace = new Map<string, Uint8Array[]>();
    const pageCounts = new Map<string, number>();
    for (const selection of selectFirstPages(index.tables, scope)) {
      for (const entry of selection.entries) pageCounts.set(fileOf(selection, entry), selection.links.pageCount(entry));
    }
    for (const selection of selections) {
      for (const entry of selection.entries) {
        const vectors = features.map((feature) => vectorAt(index.tables, feature, selection, entry));
        byPlace.set(placeOf(selection, entry), vectors);
      }
    }
    return { features, byPlace, pageCounts };
  });
}

/** Fills a copy's tables. A picture's key is a hash of its vectors, since one of its file would depend on its tags. */
export function writeVectors(
  tables: PictureTables,
  snapshot: Snapshot,
  { features, byPlace, pageCounts }: Vectors,
): void {
  for (const selection of selectFirstPages(tables, everyPicture(snapshot))) {
    for (const entry of selection.entries)
      selection.links.setPageCount(entry, pageCounts.get(fileOf(selection, entry))!);
  }
  const selections = select(tables, everyPicture(snapshot));
  const byKey = new Map<Key, readonly Uint8Array[]>();
  for (const selection of selections) {
    for (const entry of selection.entries) {
      const vectors = byPlace.get(placeOf(selection, entry));
      if (!vectors) continue;
      const key = fingerprint(joinBytes(vectors)) || 1n;
      byKey.set(key, vectors);
      selection.links.setKey(entry, key);
    }
  }
  const pictures = [...byKey];
  for (const [place, feature] of features.entries()) {
    const table = tables.vectors(feature);
    for (let at = 0; at < pictures.length; at += CHUNK_ROWS) {
      const rows = new Map(pictures.slice(at, at + CHUNK_ROWS).map(([key, vectors]) => [key, vectors[place]!]));
      tables.cache.write(`${table.folder}/${at / CHUNK_ROWS}.chunk`, encodeChunk(rows));
    }
    table.refresh();
    for (const { links, entries } of selections) {
      links.link(table, entries);
      for (const entry of entries) links.markLacking(table, entry);
    }
  }
  for (const { links } of selections) links.save();
}
