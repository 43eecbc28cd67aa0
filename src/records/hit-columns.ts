import type { Box } from '../schema/region.js';

/** What a search adds to a record's values when it prints it. An import passes over them. */
export const HIT_COLUMNS: readonly string[] = ['_distance', '_picture', '_page', '_region', '_box'];

/** In the order that `box=` and a region take. */
export function boxNumbers({ x, y, width, height }: Box): number[] {
  return [x, y, width, height];
}
