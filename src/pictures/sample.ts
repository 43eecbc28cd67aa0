import { orderByKey } from '../base/number-list.js';
import { RecordSet } from '../reading/record-set.js';
import type { PictureIndex } from './picture-index.js';
import { type Scope, slotAt } from './selection.js';
import type { Key } from './tables/key-index.js';
import { PictureSet } from './vectors.js';

/** Only so many pictures are looked at, and so analysed, however large the relation is. */
const POOL = 800;
/** Past this many, a random choice is spread well enough. */
const MOST_CHOSEN_WITH_CARE = 200;

/** The first `count` places of the list become a random choice from it. */
function shuffleFront(list: Uint32Array, count: number, seed: number): void {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  for (let at = 0; at < Math.min(count, list.length); at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    const other = at + ((state >>> 0) % (list.length - at));
    [list[at], list[other]] = [list[other]!, list[at]!];
  }
}

/**
 * Each choice is the picture that brings the most others nearer to a chosen one. That gives a typical picture of each
 * kind, where taking the farthest would give only oddities.
 */
function spread(pictures: PictureSet, count: number): number[] {
  const rows = pictures.keys.map((_, picture) => pictures.distancesFrom(picture));
  const farthest = rows.reduce((most, row) => Math.max(most, ...row), 0);
  const gaps = new Float32Array(rows.length).fill(farthest);
  const left = new Set(rows.keys());
  const chosen: number[] = [];
  while (chosen.length < count && left.size > 0) {
    let [best, bestGain] = [-1, -1];
    for (const picture of left) {
      const row = rows[picture]!;
      let gain = 0;
      for (let other = 0; other < row.length; other++) gain += Math.max(0, gaps[other]! - row[other]!);
      if (gain > bestGain) [best, bestGain] = [picture, gain];
    }
    for (let other = 0; other < gaps.length; other++) gaps[other] = Math.min(gaps[other]!, rows[best]![other]!);
    left.delete(best);
    chosen.push(best);
  }
  return chosen;
}

/** The slots of up to `count` records whose first pictures are spread over the scope, the most typical first. */
export async function samplePictures(
  index: PictureIndex,
  scope: Scope,
  count: number,
  seed: number,
): Promise<number[]> {
  const { snapshot, attributes } = scope;
  const blend = index.features.defaultBlend(snapshot.schema, attributes, 'computable');
  const pictured = RecordSet.empty(snapshot.slotCount);
  for (const segment of snapshot.segments) {
    for (const attribute of attributes) {
      for (const record of segment.column(attribute).records()) pictured.add(segment.firstSlot + record);
    }
  }
  const all = pictured.intersect(scope.records).slots();
  // By number, since the order of the slots tells of earlier edits.
  const slots = orderByKey(all.length, (at) => snapshot.idOf(all[at]!)).map((at) => all[at]!);
  // The pool grows where too many of its pictures cannot be read.
  for (let size = Math.max(POOL, count); ; size *= 4) {
    shuffleFront(slots, size, seed);
    const pool = slots.subarray(0, size);
    const records = RecordSet.of(snapshot.slotCount, pool);
    const sample = await index.use({ ...scope, records }, [...blend.keys()], (selections, leftOut) => {
      index.noteLeftOut(leftOut);
      const firstKeys = new Map<number, Key>();
      for (const selection of selections.toReversed()) {
        for (const entry of selection.entries.toReversed())
          firstKeys.set(slotAt(selection, entry), selection.links.keys[entry]!);
      }
      const readable = [...pool].filter((slot) => firstKeys.has(slot));
      if (readable.length < count && size < slots.length) return undefined;
      const keys = readable.slice(0, POOL).map((slot) => firstKeys.get(slot)!);
      const chosen = spread(new PictureSet(index.tables, blend, keys), Math.min(count, MOST_CHOSEN_WITH_CARE));
      return [...new Set([...chosen.map((at) => readable[at]!), ...readable])].slice(0, count);
    });
    if (sample) return sample;
  }
}
