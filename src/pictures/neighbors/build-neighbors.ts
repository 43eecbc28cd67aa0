import { uniqueName } from '../../base/unique-name.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { hasOwnDistance } from '../known-features.js';
import type { PictureIndex } from '../picture-index.js';
import { imageAttributes } from '../record-pictures.js';
import type { Key } from '../tables/key-index.js';
import { TimeSlice } from '../time-slice.js';
import { distinctKeys, PictureSet } from '../vectors.js';
import {
  describeBlend,
  encodeNeighborhood,
  type Neighborhood,
  neighborhoodOf,
  neighborTable,
  readPointer,
  writePointer,
} from './neighbor-table.js';

/** Takes in a picture if it is inside the radius. When that makes too many, the radius shrinks to the farthest. */
function admit(around: Neighborhood, key: Key, distance: number, size: number): void {
  if (distance >= around.radius) return;
  const at = around.distances.findLastIndex((other) => other <= distance) + 1;
  around.keys.splice(at, 0, key);
  around.distances.splice(at, 0, distance);
  if (around.keys.length <= size) return;
  around.keys.pop();
  around.radius = around.distances.pop()!;
}

function withoutGone({ radius, keys, distances }: Neighborhood, present: ReadonlySet<Key>): Neighborhood {
  return {
    radius,
    keys: keys.filter((key) => present.has(key)),
    distances: distances.filter((_, at) => present.has(keys[at]!)),
  };
}

/**
 * Brings the table of neighbours up to date, if there is one or `wanted` asks for one; 0 removes it.
 * Only new pictures, and those that have lost a neighbour, are compared with all the others.
 */
export async function updateNeighbors(
  index: PictureIndex,
  snapshot: Snapshot,
  { wanted, full }: { wanted: number | undefined; full: boolean },
): Promise<void> {
  const { tables } = index;
  const earlier = readPointer(tables);
  const neighbors = wanted ?? earlier?.neighbors ?? 0;
  if (neighbors === 0) return earlier && writePointer(tables, undefined);
  const size = neighbors + 1;
  const attributes = imageAttributes(snapshot.schema);
  const blend = index.features.defaultBlend(snapshot.schema, attributes);
  const pointer = { build: uniqueName(), neighbors, blend: describeBlend(blend) };
  const symmetric = ![...blend.keys()].some(hasOwnDistance);

  const start = await index.use({ snapshot, attributes, records: snapshot.live }, [...blend.keys()], (selections) => {
    const keys = distinctKeys(selections);
    const reusable = !full && earlier?.neighbors === neighbors && earlier.blend === pointer.blend;
    const table = reusable ? neighborTable(tables, earlier) : undefined;
    const known = keys.map((key) => table && neighborhoodOf(table, key));
    if (table?.rows === keys.length && known.every(Boolean)) return undefined;
    return { pictures: new PictureSet(tables, blend, keys), known: symmetric ? known : known.fill(undefined) };
  });
  if (!start) return;

  const { pictures, known } = start;
  const { keys } = pictures;
  const old = new Set(keys.filter((_, at) => known[at]));
  const arounds = known.map((around) => {
    const left = around && withoutGone(around, old);
    return left && (left.keys.length === size || left.radius === Infinity) ? left : undefined;
  });
  const intact = arounds.slice();
  const open = [...keys.keys()].filter((at) => !arounds[at]);
  const slice = new TimeSlice();
  for (const [done, picture] of open.entries()) {
    const distances = pictures.distancesFrom(picture);
    const around: Neighborhood = { radius: Infinity, keys: [], distances: [] };
    const isNew = old.size > 0 && !known[picture];
    for (let other = 0; other < keys.length; other++) {
      const distance = distances[other]!;
      if (distance < around.radius) admit(around, keys[other]!, distance, size);
      if (isNew && intact[other]) admit(intact[other]!, keys[picture]!, distance, size);
    }
    arounds[picture] = around;
    index.reporter.progress({ task: 'Finding neighbours', done: done + 1, total: open.length, unit: 'pictures' });
    if (slice.isOver) await slice.yield();
  }
  const table = neighborTable(tables, pointer);
  for (const [at, key] of keys.entries()) table.add(key, encodeNeighborhood(arounds[at]!));
  table.save();
  writePointer(tables, pointer);
}
