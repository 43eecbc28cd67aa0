import type { Snapshot } from '../keywords/snapshot.js';
import { lookFor } from './analysis/source-files.js';
import { KEYPOINTS } from './details/feature.js';
import { keepsKeypoints, tidyDetails } from './details/upkeep.js';
import { isHosted, keptNames, obstacleTo } from './known-features.js';
import { everyPicture, forEachEntry, knownKeyAt, selectAll } from './known-pictures.js';
import { updateNeighbors } from './neighbors/build-neighbors.js';
import { neighborTable, readPointer } from './neighbors/neighbor-table.js';
import { PathFinder } from './path-finder.js';
import type { PictureIndex } from './picture-index.js';
import { imageAttributes } from './record-pictures.js';
import { countEntries, type Selection, sourceAt } from './selection.js';
import { bucketsOf, findRow, halvesOf, type Key } from './tables/key-index.js';
import type { KeyedTable } from './tables/keyed-table.js';
import { PICTURE_NAMES, tableName } from './tables/picture-tables.js';
import { TimeSlice } from './time-slice.js';

/** Vectors that no record uses may be wanted again, after an undone edit or a mended path. So they go only in bulk. */
const TOLERATED_UNUSED = 10_000;

export interface UpkeepOptions {
  /** Analyses again every picture whose file is there. */
  readonly full?: boolean | undefined;
  readonly memory?: number | undefined;
  readonly neighbors?: number | undefined;
}

/** Brings all the picture tables up to date with the records and with the files. */
export async function updatePictures(index: PictureIndex, snapshot: Snapshot, options: UpkeepOptions): Promise<void> {
  const { schema } = snapshot;

  const hasDetails = keepsKeypoints(index);
  const kept = ({ attribute }: Selection) => [
    ...index.features.computable(schema, attribute),
    ...(hasDetails && attribute.type === 'image' ? [KEYPOINTS] : []),
  ];
  for (const attribute of imageAttributes(schema)) {
    for (const name of keptNames(schema, attribute).filter((name) => !index.features.find(name))) {
      index.reporter.warn(`${attribute.path} is to keep a feature that is left out. ${index.features.unknown(name)}`);
    }
    for (const obstacle of index.features.kept(schema, attribute).flatMap((feature) => obstacleTo(feature) ?? [])) {
      index.reporter.warn(`${attribute.path} is to keep a feature that is left out. ${obstacle}`);
    }
  }
  await verifyPictureTables(index, snapshot);
  await index.inTurn(async () => {
    if (options.full) await forgetAllThatIsAtHand(index, snapshot);
    await index.analyse(everyPicture(snapshot), kept, { thorough: true, memory: options.memory });
    await tidy(index, snapshot);
  });
  if (hasDetails) await index.inTurn(() => tidyDetails(index, options.full ?? false));
  const blend = index.features.defaultBlend(schema, imageAttributes(schema));
  if (options.neighbors === undefined && [...blend.keys()].some(obstacleTo)) return;
  await updateNeighbors(index, snapshot, { wanted: options.neighbors, full: options.full ?? false });
}

/** Reads every picture table through, and removes what is damaged. */
export function verifyPictureTables(index: PictureIndex, snapshot: Snapshot): Promise<void> {
  const sound = new WeakSet<object>();
  return index.withRetries(async () => {
    const { tables } = index;
    const pointer = readPointer(tables);
    const all = [...vectorTables(index), tables.files.rows, ...(pointer ? [neighborTable(tables, pointer)] : [])];
    const slice = new TimeSlice();
    for (const chunk of all.flatMap(({ chunks }) => chunks)) {
      if (chunk.isCurrent && !sound.has(chunk)) chunk.verify();
      sound.add(chunk);
      if (slice.isOver) await slice.yield();
    }
    selectAll(tables, snapshot);
  });
}

/** Those of features that are not loaded too. */
function vectorTables({ tables }: PictureIndex, except: readonly string[] = []): KeyedTable[] {
  const names = tables.cache
    .list(PICTURE_NAMES.vectors)
    .filter((name) => /^[\w-]+@/.test(name) && !except.includes(name.split('@')[0]!));
  return names.map((name) => tables.table(`${PICTURE_NAMES.vectors}/${name}`));
}

/** What cannot be had again stays: the vectors of a file on an unplugged disk, and those whose model is not here. */
async function forgetAllThatIsAtHand(index: PictureIndex, snapshot: Snapshot): Promise<void> {
  const finder = new PathFinder(index.folder);
  const away = new Set<Key>();
  await forEachEntry(selectAll(index.tables, snapshot), (selection, entry) => {
    const source = sourceAt(selection, entry);
    if (source && 'missing' in lookFor(finder, source)) away.add(knownKeyAt(index.tables, selection, entry));
  });
  const spared = index.features.all.filter(obstacleTo).map(({ name }) => name);
  for (const table of vectorTables(index, spared)) table.retain((key) => away.has(key));
}

async function tidy(index: PictureIndex, snapshot: Snapshot): Promise<void> {
  const { tables, features } = index;
  const { cache } = tables;
  for (const name of cache.list(PICTURE_NAMES.vectors)) {
    const feature = features.find(name.split('@')[0]!);
    if (feature && isHosted(feature) && feature.isCostly) continue;
    if (feature && name.includes('@') && tableName(feature) !== name) cache.remove(`${PICTURE_NAMES.vectors}/${name}`);
  }
  tables.refresh();
  const selections = selectAll(tables, snapshot);
  const count = countEntries(selections);
  const bloated = vectorTables(index).filter(({ rows }) => rows > 2 * count + TOLERATED_UNUSED);
  if (bloated.length > 0) {
    const used = new BigUint64Array(count);
    let filled = 0;
    await forEachEntry(selections, (selection, entry) => {
      used[filled++] = knownKeyAt(tables, selection, entry);
    });
    const distinct = used.sort().filter((key, at) => key !== used[at - 1]);
    const [halves, buckets] = [halvesOf(distinct), bucketsOf(distinct)];
    for (const table of bloated) table.retain((key) => findRow(key, halves, buckets) >= 0);
  }
  for (const table of [...vectorTables(index), tables.files.rows]) table.compact();
  const slice = new TimeSlice();
  for (const { links, entries, attribute } of selections) {
    // Rows have moved, and the next query should not have to find them.
    for (const feature of features.kept(snapshot.schema, attribute)) links.link(tables.vectors(feature), entries);
    links.retainColumns((folder) => cache.list(folder).length > 0);
    links.save();
    if (slice.isOver) await slice.yield();
  }
}
