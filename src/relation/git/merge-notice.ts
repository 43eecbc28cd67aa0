import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { utf8Bytes } from '../../base/bytes.js';
import { unlessMissing } from '../../base/errors.js';
import type { Reporter } from '../../base/reporter.js';
import { SILENT } from '../../base/reporter.js';
import type { Cache } from '../../reading/cache.js';
import { NAMES } from '../../reading/names.js';
import { DiskCache } from '../../store/disk-cache.js';
import { realFileSystem } from '../../store/file-system.js';

const NOTICE = 'merge-notice';

const standingIn = (cache: Cache) => unlessMissing(() => readFileSync(cache.path(NOTICE), 'utf8')) ?? '';

/** Keeps messages that git has hidden from the user, for whoever opens the relation of this `Stable` next. */
export function leaveMergeNotice(folder: string, messages: readonly string[]): void {
  if (!existsSync(join(folder, NAMES.schema))) return;
  // Nobody would hear a warning.
  const cache = new DiskCache(folder, realFileSystem, SILENT);
  cache.write(NOTICE, [utf8Bytes(`${standingIn(cache)}${messages.join('\n')}\n`)]);
}

/** Gives each message once. */
export function giveMergeNotice(cache: Cache, reporter: Reporter): void {
  if (!existsSync(cache.path(NOTICE))) return;
  for (const message of standingIn(cache).split('\n')) if (message) reporter.warn(message);
  cache.remove(NOTICE);
}
