import { type Dirent, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unlessRefused } from '../base/errors.js';
import { addTo } from '../base/group-by.js';
import { SITE_MARK } from '../reading/names.js';
import { readContent } from './analysis/content.js';
import type { Key } from './tables/key-index.js';
import { TimeSlice } from './time-slice.js';

/** A folder that nobody named is given up after this many names. */
const MOST_NAMES_ON_A_GUESS = 200_000;

/** A path that leads to no file. */
export interface LostFile {
  readonly path: string;
  /** The last folder on its way that is still there. */
  readonly deadEnd: string;
  /** What the file held when it was last read, if it ever was. */
  readonly facts: { readonly size: number; readonly content: Key } | undefined;
}

/** Near files first. Hidden folders, linked ones, published sites and those in `visited` are passed over. */
export function* filesUnder(root: string, visited = new Set<string>(), mostNames = Infinity): Generator<string> {
  const folders = [root];
  let names = 0;
  for (const folder of folders) {
    if (visited.has(folder) || names > mostNames) continue;
    visited.add(folder);
    const entries: Dirent[] = unlessRefused(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    names += entries.length;
    // A site's copy of a file goes with a later publishing.
    if (entries.some(({ name }) => name === SITE_MARK)) continue;
    for (const entry of entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else yield join(folder, entry.name);
    }
  }
}

/**
 * Gives the new path of each file that is found by its content: in `folders`, in the relation's folder, or around
 * where it was. Only a file of the right size is read.
 */
export async function findByContent(
  relation: string,
  lost: readonly LostFile[],
  folders: readonly string[],
): Promise<(string | undefined)[]> {
  const sought = lost.flatMap(({ facts }) => (facts?.content ? [facts] : []));
  const guesses = new Set(lost.flatMap(({ facts, deadEnd }) => (facts?.content ? deadEnd : [])));
  const sizes = new Set(sought.map(({ size }) => size));
  const found = new Map<Key, string[]>();
  const visited = new Set<string>();
  const slice = new TimeSlice();
  const named = [...folders.map((folder) => resolve(folder)), relation];
  // The top of the file system, and what lies directly in it, is no place to guess.
  const around = [...guesses, ...[...guesses].map(dirname)].filter((folder) => folder.split(sep).length > 2);
  for (const root of new Set([...named, ...around])) {
    if (sought.every(({ content }) => found.has(content))) break;
    for (const path of filesUnder(root, visited, named.includes(root) ? Infinity : MOST_NAMES_ON_A_GUESS)) {
      if (slice.isOver) await slice.yield();
      const stats = unlessRefused(() => statSync(path));
      if (!stats?.isFile() || !sizes.has(stats.size)) continue;
      const content = await readContent(path, stats.size).catch(() => undefined);
      if (content) addTo(found, content.key, path);
    }
  }

  return lost.map(({ path, facts }) => {
    const copies = found.get(facts?.content ?? 0n) ?? [];
    const copy = copies.find((other) => basename(other) === path.split(/[\\/]/).at(-1)) ?? copies[0];
    return copy === undefined || isAbsolute(path) ? copy : relative(relation, copy).split(sep).join('/');
  });
}
