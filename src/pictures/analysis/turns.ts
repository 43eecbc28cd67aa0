/*
 * A model takes a tenth of a second for a picture, so two processes that need the same vectors must not both compute
 * them. They take short turns: each begins by reading what the others have saved, and ends by saving its own.
 */

import { systemCode } from '../../base/errors.js';
import { SILENT } from '../../base/reporter.js';
import { realFileSystem as files } from '../../store/file-system.js';
import { LockBusy, takeLock } from '../../store/lock.js';
import { PICTURE_NAMES, type PictureTables, type Versioned } from '../tables/picture-tables.js';

/** The cores run partly idle at the end of a turn, and a query that needs only a few pictures waits for one. */
const TURN_MS = 5000;
/** A process that holds its turn for longer may have been suspended. */
const PATIENCE_MS = 6 * TURN_MS;

/**
 * Waits for a turn, and runs `work`, which is to start nothing new after the time `until`. If no turn is to be had,
 * it gives false and runs nothing: the work is as right without turns, though it may be done twice.
 */
export async function inTurn(
  tables: PictureTables,
  features: readonly Versioned[],
  work: (until: number) => Promise<void>,
): Promise<boolean> {
  const release = await takeTurn(tables);
  if (!release) return false;
  try {
    for (const feature of features) tables.vectors(feature).refresh();
    await work(Date.now() + TURN_MS);
    tables.save();
    return true;
  } finally {
    release();
  }
}

async function takeTurn({ cache }: PictureTables): Promise<(() => void) | undefined> {
  const folder = cache.path(PICTURE_NAMES.turns);
  try {
    files.makeFolder(folder);
    return await takeLock(folder, files, SILENT, false, (waitedMs) => waitedMs > PATIENCE_MS);
  } catch (error) {
    if (error instanceof LockBusy || systemCode(error)) return undefined;
    throw error;
  }
}
