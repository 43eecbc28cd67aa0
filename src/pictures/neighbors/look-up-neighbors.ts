import type { Blend } from '../known-features.js';
import type { Measure } from '../measure.js';
import type { PictureIndex } from '../picture-index.js';
import { type Selection, slotAt } from '../selection.js';
import type { Key } from '../tables/key-index.js';
import { MOST_ROWS } from '../tables/keyed-table.js';
import { LACKING, UNLINKED } from '../tables/links.js';
import { describeBlend, neighborhoodOf, neighborTable, readPointer } from './neighbor-table.js';

/** Stands for a distance that was not measured, because it is surely not among the nearest. */
const FAR = 2 ** 100;

export interface NearestQuestion {
  readonly example: Key;
  readonly blend: Blend;
  readonly measures: readonly Measure[];
  /** How many of the least distances will be looked at. */
  readonly nearest: number;
}

/**
 * Measures only the example's listed neighbours and the pictures that are newer than the table. All others lie
 * beyond its radius, so if enough records lie within it, they are exactly the nearest. If not, gives undefined.
 */
export function scanNeighbors(
  index: PictureIndex,
  slots: number,
  selections: readonly Selection[],
  { example, blend, measures, nearest }: NearestQuestion,
): Float32Array | undefined {
  const pointer = readPointer(index.tables);
  if (pointer?.blend !== describeBlend(blend) || nearest > pointer.neighbors + 1) return undefined;
  const table = neighborTable(index.tables, pointer);
  const around = neighborhoodOf(table, example);
  if (!around) return undefined;

  // By row alone, whatever the chunk: a few candidates too many cost less than an exact test of every picture.
  const isCandidate = new Uint8Array(MOST_ROWS);
  for (const key of around.keys) isCandidate[table.find(key)?.row ?? 0] = 1;
  const candidates = selections.map((selection) => {
    const { links, entries } = selection;
    const column = links.column(table).links;
    if (entries.some((entry) => column[entry] === UNLINKED)) {
      links.link(table, entries);
      for (const entry of entries) links.markLacking(table, entry);
      links.save();
    }
    const near = entries.filter((entry) => column[entry] === LACKING || isCandidate[column[entry]! & 0xffff] === 1);
    return { ...selection, entries: near };
  });

  const distances = index.scan(slots, candidates, measures);
  const inside = new Set<number>();
  for (const selection of candidates) {
    for (const entry of selection.entries) {
      if (distances[slotAt(selection, entry)]! < around.radius) inside.add(slotAt(selection, entry));
    }
  }
  if (inside.size < nearest && around.radius !== Infinity) return undefined;
  for (const selection of selections) {
    for (const entry of selection.entries) {
      const slot = slotAt(selection, entry);
      if (distances[slot] === Infinity) distances[slot] = FAR;
    }
  }
  return distances;
}
