import { Partition } from '../../base/partition.js';
import { PARTS } from '../features/fingerprint.js';
import { TimeSlice } from '../time-slice.js';
import { Clusters } from './clusters.js';
import { keysOf } from './keys.js';
import { Least } from './least.js';
import { isSamePicture } from './same-picture.js';
import { TURNS } from './turns.js';

/** Keys further apart than this are not of one picture. */
const MOST_KEY_DISTANCE = 230;
/** How many of the nearest keys are looked at closely: more where there are few pictures and time to spare. */
const candidatesFor = (pictures: number) => Math.max(4, Math.min(16, Math.round(100_000 / pictures)));

/** The groups of pictures that are copies of each other, as places in `fingerprints`. */
export async function groupDuplicates(
  fingerprints: readonly Uint8Array[],
  onProgress: (done: number) => void = () => {},
): Promise<number[][]> {
  const partition = new Partition(fingerprints.length);
  const owners: number[] = [];
  const keys: Uint8Array[] = [];
  for (const picture of joinEqual(fingerprints, partition)) {
    for (const key of keysOf(fingerprints[picture]!, fingerprints.length)) {
      owners.push(picture);
      keys.push(key);
    }
  }
  if (keys.length === 0) return [];
  const slice = new TimeSlice();
  const clusters = new Clusters(keys);
  await clusters.build(slice);
  const found = new Least(candidatesFor(fingerprints.length));
  for (const [key, picture] of owners.entries()) {
    const isApart = (otherKey: number) => partition.leaderOf(owners[otherKey]!) !== partition.leaderOf(picture);
    found.restart(MOST_KEY_DISTANCE);
    clusters.search(key, found, isApart);
    for (const candidate of found.items.subarray(0, found.count)) {
      const otherKey = Math.floor(candidate / TURNS);
      const other = owners[otherKey]!;
      if (isApart(otherKey) && isSamePicture(fingerprints[picture]!, fingerprints[other]!, candidate % TURNS)) {
        partition.join(picture, other);
      }
    }
    if (!slice.isOver) continue;
    onProgress(picture);
    await slice.yield();
  }
  return partition.groups();
}

/** Joins pictures whose fingerprints are equal, as those of blank ones must be, and gives the first of each kind. */
function joinEqual(fingerprints: readonly Uint8Array[], partition: Partition): number[] {
  const firstWithHash = new Map<number, number>();
  const distinct: number[] = [];
  for (const [picture, fingerprint] of fingerprints.entries()) {
    let hash = 0;
    for (let at = PARTS.subjectKey; at < fingerprint.length; at++)
      hash = (Math.imul(hash, 16777619) ^ fingerprint[at]!) & 0x3fffffff;
    const first = firstWithHash.get(hash);
    if (first !== undefined && Buffer.compare(fingerprints[first]!, fingerprint) === 0) {
      partition.join(first, picture);
    } else {
      firstWithHash.set(hash, picture);
      distinct.push(picture);
    }
  }
  return distinct;
}
