import { collectGarbage, residentMegabytes } from '../../../system/memory.js';

/** Collecting is too slow to do after each small picture. */
const MOST_GARBAGE_MB = 6;
let least = 0;

/** The size of this process. Garbage is collected first if it has grown since the last collection. */
export function tidyMegabytes(): number {
  const before = residentMegabytes();
  if (before <= least + MOST_GARBAGE_MB) {
    least = Math.min(least, before);
    return before;
  }
  collectGarbage();
  least = residentMegabytes();
  return least;
}
