import { QdbError } from '../../base/errors.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { encodeTableFile, type NumberArray, type TableFile } from '../../reading/table-file.js';

/** Raise it with any change to these files, to how keys compare, or to how a title is guessed. */
const VERSION = 'links-2';

/** A file of the cache's `links/`, if it is there and sound. */
export function keptFile<Meta>(cache: Cache, name: string): TableFile<Meta> | undefined {
  return cache.openIfSound<Meta>(`${CACHE_NAMES.links}/${name}`, VERSION);
}

/** Such a file only saves time, so failing to write it is no error. */
export function keepFile(cache: Cache, name: string, meta: unknown, arrays: Record<string, NumberArray> = {}): void {
  try {
    cache.write(`${CACHE_NAMES.links}/${name}`, encodeTableFile(VERSION, meta, arrays), { optional: true });
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
  }
}
