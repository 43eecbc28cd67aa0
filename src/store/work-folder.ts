import { existsSync, lstatSync, realpathSync } from 'node:fs';
import { basename, join } from 'node:path';
import { QdbError } from '../base/errors.js';
import { SILENT } from '../base/reporter.js';
import { NAMES } from '../reading/names.js';
import type { FileSystem } from './file-system.js';
import { LockBusy, takeLock } from './lock.js';

/** The name that a relation has in the folder where it really lies. */
export function realName(folder: string): string {
  return basename(realpathSync.native(folder));
}

export function makeWorkFolder(work: string, files: FileSystem): void {
  refuseLink(work);
  if (!existsSync(work)) files.makeFolder(work);
}

export function hideFromGit(folder: string, files: FileSystem): void {
  const ignore = join(folder, '.gitignore');
  if (lstatSync(ignore, { throwIfNoEntry: false })?.size === '*\n'.length) return;
  files.remove(ignore);
  files.create(ignore, [Buffer.from('*\n')]);
}

/** The writers' lock, for one who changes no text and can do without. Gives the function that releases it. */
export async function lockIfFree(folder: string, files: FileSystem, patienceMs: number) {
  const work = join(folder, NAMES.work);
  let release: (() => void) | undefined;
  try {
    makeWorkFolder(work, files);
    release = await takeLock(work, files, SILENT, false, (waitedMs) => waitedMs >= patienceMs);
    hideFromGit(work, files);
    return release;
  } catch (error) {
    release?.();
    if (error instanceof LockBusy) return undefined;
    throw error;
  }
}

/** Replacing a link would cut it, and following one could write anywhere. */
export function refuseLink(path: string): void {
  if (!lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  throw new QdbError(
    'io',
    `${path} is a symbolic link, which qdb does not write through. Put the real file or folder there.`,
  );
}
