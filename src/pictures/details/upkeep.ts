// What `qdb index` does for `contains`. It keeps the tables only of a relation in which a detail has been asked for.
import type { PictureIndex } from '../picture-index.js';
import { PICTURE_NAMES, tableName } from '../tables/picture-tables.js';
import { KEYPOINTS } from './feature.js';

function tablesOfKeypoints({ tables }: PictureIndex): string[] {
  return tables.cache.list(PICTURE_NAMES.vectors).filter((name) => name.startsWith(`${KEYPOINTS.name}@`));
}

export function keepsKeypoints(index: PictureIndex): boolean {
  return tablesOfKeypoints(index).length > 0;
}

/** After the analysis, in a turn. */
export async function tidyDetails(index: PictureIndex, full: boolean): Promise<void> {
  const { cache } = index.tables;
  for (const name of tablesOfKeypoints(index)) {
    if (name !== tableName(KEYPOINTS)) cache.remove(`${PICTURE_NAMES.vectors}/${name}`);
  }
  if (full) cache.remove(PICTURE_NAMES.details);
  (await import('./search.js')).wordIndexOf(index).tidy();
}
