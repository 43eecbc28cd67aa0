import { cpSync } from 'node:fs';
import { basename, join } from 'node:path';
import { root, scratch } from './scratch.js';

/** A copy of a relation in `relations/`, without its cache and history, removed when the test ends. */
export function sample(name, folder = scratch()) {
  const copy = join(folder, name);
  cpSync(join(root, 'relations', name), copy, {
    recursive: true,
    filter: (path) => !basename(path).startsWith('.qdb'),
  });
  return copy;
}
