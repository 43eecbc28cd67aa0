import { addTo } from '../base/group-by.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { matchAt, type PictureMatch, type PicturePlace } from '../pictures/picture-match.js';
import { RecordSet } from '../reading/record-set.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { PictureTerm } from './picture-term.js';

export type MatchFinder = (slot: number, record: StoredRecord) => PictureMatch | undefined;

/**
 * Works out which picture matched in each of these hits. Of the terms that count for a hit, the first that tells a box
 * decides, or else the first.
 */
export async function findPictureMatches(
  snapshot: Snapshot,
  termsOf: (slot: number) => readonly PictureTerm[],
  slots: Uint32Array,
): Promise<MatchFinder> {
  const asked = new Map<PictureTerm, number[]>();
  for (const slot of slots) for (const term of termsOf(slot)) addTo(asked, term, slot);
  const places = new Map<PictureTerm, ReadonlyMap<number, PicturePlace>>();
  for (const [term, own] of asked) places.set(term, await term.locate(RecordSet.of(snapshot.slotCount, own)));
  return (slot, record) => {
    const found = termsOf(slot).flatMap((term) => places.get(term)!.get(slot) ?? []);
    const place = found.find(({ box }) => box) ?? found[0];
    return place && matchAt(snapshot.schema, record, place);
  };
}
