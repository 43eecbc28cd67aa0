import { type Dirent, readdirSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { unlessRefused } from '../base/errors.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { Attribute } from '../schema/schema.js';
import { readContent } from './analysis/content.js';
import { forEachEntry, selectAll } from './known-pictures.js';
import { PathFinder } from './path-finder.js';
import type { PictureIndex } from './picture-index.js';
import { maskName } from './record-pictures.js';
import { idAt, positionAt, sourceAt, textAt } from './selection.js';
import type { FileFacts } from './tables/file-table.js';
import type { Key } from './tables/key-index.js';
import { TimeSlice } from './time-slice.js';

/** A folder that nobody named is given up after this many names. */
const MOST_NAMES_ON_A_GUESS = 200_000;

/** A value of an image or region attribute that names a file which is not there. */
export interface MissingPicture {
  readonly id: number;
  readonly attribute: Attribute;
  /** Its place among the record's values of that attribute, from 0. */
  readonly position: number;
  readonly value: string;
  /** The value with the path of a file that has the content which the missing one had, if one was found. */
  readonly mended: string | undefined;
}

/** Near files first. Hidden folders, linked ones and those in `visited` are passed over. */
function* filesUnder(root: string, visited: Set<string>, mostNames: number): Generator<string> {
  const folders = [root];
  let names = 0;
  for (const folder of folders) {
    if (visited.has(folder) || names > mostNames) continue;
    visited.add(folder);
    const entries: Dirent[] = unlessRefused(() => readdirSync(folder, { withFileTypes: true })) ?? [];
    names += entries.length;
    for (const entry of entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')) {
      if (entry.isDirectory()) folders.push(join(folder, entry.name));
      else yield join(folder, entry.name);
    }
  }
}

/**
 * Looks for missing pictures and masks by the content that they had when they were analysed: in `folders`, in the
 * relation's folder, and around where they were. Only a file of the right size is read.
 */
export async function findMovedPictures(
  index: PictureIndex,
  snapshot: Snapshot,
  folders: readonly string[] = [],
): Promise<MissingPicture[]> {
  const finder = new PathFinder(index.folder);
  const lost: (Omit<MissingPicture, 'mended'> & { path: string; facts: FileFacts | undefined })[] = [];
  const guesses = new Set<string>();
  await index.withRetries(async () => {
    lost.length = 0;
    await forEachEntry(selectAll(index.tables, snapshot), (selection, entry) => {
      const { image, region } = sourceAt(selection, entry) ?? {};
      const path = region ? ('mask' in region ? region.mask : undefined) : image;
      const lookup = path === undefined ? undefined : finder.lookUp(path);
      if (path === undefined || !lookup || lookup.found) return;
      const facts = index.tables.files.get(region ? maskName(path) : path);
      const place = {
        id: idAt(selection, entry),
        attribute: selection.attribute,
        position: positionAt(selection, entry),
      };
      lost.push({ ...place, value: textAt(selection, entry), path, facts });
      if (facts?.content) guesses.add(lookup.deadEnd);
    });
  });

  const sought = lost.flatMap(({ facts }) => (facts?.content ? [facts] : []));
  const sizes = new Set(sought.map(({ size }) => size));
  const found = new Map<Key, string[]>();
  const visited = new Set<string>();
  const slice = new TimeSlice();
  const named = [...folders.map((folder) => resolve(folder)), index.folder];
  // The top of the file system, and what lies directly in it, is no place to guess.
  const around = [...guesses, ...[...guesses].map(dirname)].filter((folder) => folder.split(sep).length > 2);
  for (const root of new Set([...named, ...around])) {
    if (sought.every(({ content }) => found.has(content))) break;
    for (const path of filesUnder(root, visited, named.includes(root) ? Infinity : MOST_NAMES_ON_A_GUESS)) {
      if (slice.isOver) await slice.yield();
      const stats = unlessRefused(() => statSync(path));
      if (!stats?.isFile() || !sizes.has(stats.size)) continue;
      const content = await readContent(path, stats.size).catch(() => undefined);
      if (content) found.set(content.key, [...(found.get(content.key) ?? []), path]);
    }
  }

  return lost.map(({ path, facts, ...missing }) => {
    const copies = found.get(facts?.content ?? 0n) ?? [];
    const copy = copies.find((other) => basename(other) === path.split(/[\\/]/).at(-1)) ?? copies[0];
    if (copy === undefined) return { ...missing, mended: undefined };
    const spelt = isAbsolute(path) ? copy : relative(index.folder, copy).split(sep).join('/');
    return { ...missing, mended: missing.value.slice(0, -path.length) + spelt };
  });
}
