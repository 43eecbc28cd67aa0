import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { QdbError, unlessRefused } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES, NAMES } from '../../reading/names.js';

/*
 * Every query asks whether the history has seen the text, so the answer is kept in the cache: the stamps of the text
 * and of the history's head at a moment when it had.
 */

export function keepsHistory({ schema }: Pick<Snapshot, 'schema'>): boolean {
  return schema.definition.history !== 'off';
}

/** Take it before reading the head. */
export function seenMark(cache: Cache, folder: string, { survey }: Snapshot): string {
  const head = unlessRefused(() => cache.storage.stamp(`${folder}/${NAMES.historyHead}`).mark);
  return head && survey.settled ? hexFingerprint(`${head} ${survey.mark}`) : '';
}

export function wasSeen(cache: Cache, mark: string): boolean {
  const noted = mark && unlessRefused(() => cache.storage.readFile(cache.path(CACHE_NAMES.seen)));
  return noted ? utf8Text(noted) === mark : false;
}

/** It only spares work, so a cache that cannot take it is no error. */
export function noteSeen(cache: Cache, mark: string): void {
  try {
    if (mark) cache.write(CACHE_NAMES.seen, [utf8Bytes(mark)], { optional: true });
  } catch (error) {
    if (!(error instanceof QdbError)) throw error;
  }
}
