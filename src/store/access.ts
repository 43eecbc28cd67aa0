import { closeSync, constants, fstatSync, lstatSync, openSync, readdirSync, type Stats, statSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { unlessRefused } from '../base/errors.js';
import { NAMES } from '../reading/names.js';
import { type Access, type FileSystem, giveAccess } from './file-system.js';

/* Who may read and write the files that qdb makes for a relation. docs/format.md gives the rules. */

const BITS = { owner: 0o600, read: 0o044, othersRead: 0o004, write: 0o022, groupWrite: 0o020, sticky: 0o1000 };
const PRIVATE = { file: { mode: 0o600 }, folder: { mode: 0o700 } };

const statsOf = (path: string) => unlessRefused(() => statSync(path, { throwIfNoEntry: false }));

export function accessOf({ mode, uid, gid }: Stats): Access {
  return { mode: mode & 0o777, uid, gid };
}

/** Those who may read `Stable` may read a new file, and those of them who may write to the folder may write to it. */
function fileAccess(folder: string): Access | undefined {
  const home = statsOf(folder);
  const isShared = home !== undefined && (home.mode & BITS.groupWrite) !== 0 && !(home.mode & BITS.sticky);
  const text = statsOf(join(folder, NAMES.stable)) ?? statsOf(join(folder, NAMES.schema)) ?? (isShared && home);
  if (!home || !text) return undefined;
  const readers = text.mode & BITS.read;
  const writers = (isShared ? home.mode : text.mode) & BITS.write & (readers >> 1);
  const gid = isShared && readers & BITS.othersRead ? home.gid : text.gid;
  return { mode: BITS.owner | readers | writers, uid: text.uid, gid };
}

/** Not sticky, since each writer replaces the files of others. */
function folderAccess(folder: string): Access | undefined {
  const home = statsOf(folder);
  if (!home) return undefined;
  const mode = home.mode & 0o2777 & ~(home.mode & BITS.sticky ? 0o002 : 0);
  return { mode: mode | PRIVATE.folder.mode, uid: home.uid, gid: home.gid };
}

/** The same disk, on which all that is made in the relation follows its permissions, and all outside it is private. */
export function withAccessOfRelation(files: FileSystem, folder: string): FileSystem {
  if (process.platform === 'win32') return files;
  const isInside = (path: string) => resolve(path).startsWith(join(folder, sep));
  return {
    ...files,
    create: (path, parts, access) =>
      files.create(path, parts, access ?? (isInside(path) ? fileAccess(folder) : PRIVATE.file)),
    makeFolder: (path, access) =>
      files.makeFolder(path, access ?? (isInside(path) ? folderAccess(folder) : PRIVATE.folder)),
  };
}

/** Whether a file that qdb made in the relation has the permissions that a new one would get. */
export function hasCurrentAccess(folder: string, path: string): boolean {
  const [stats, wanted] = [statsOf(path), fileAccess(folder)];
  return stats !== undefined && stats.gid === wanted?.gid && ((stats.mode ^ wanted.mode) & 0o066) === 0;
}

/**
 * Makes the copies of the text follow a `chmod` or `chgrp` of `Stable`, as far as they are this user's to change.
 * Pending files are the user's own text, so they are only ever closed further.
 */
export function updateAccess(folder: string): void {
  const [forFiles, forFolders] = [fileAccess(folder), folderAccess(folder)];
  if (!forFiles || !forFolders || process.platform === 'win32') return;
  const visit = (path: string, isHidden: boolean) =>
    unlessRefused(() => {
      const found = lstatSync(path);
      if (!found.isFile() && !found.isDirectory()) return;
      const descriptor = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
      try {
        const stats = fstatSync(descriptor);
        if (stats.isDirectory()) {
          if (isHidden) giveAccess(descriptor, { mode: forFolders.mode, gid: forFolders.gid });
        } else if (stats.nlink === 1) {
          // One with a second name may be anyone's.
          giveAccess(descriptor, { mode: forFiles.mode & (isHidden ? 0o777 : stats.mode), gid: forFiles.gid });
        }
      } finally {
        closeSync(descriptor);
      }
      if (found.isDirectory()) for (const name of readdirSync(path)) visit(join(path, name), isHidden);
    });
  for (const name of unlessRefused(() => readdirSync(folder)) ?? []) {
    // A draft in the work folder has the permissions of the file that it is to replace.
    if (name === NAMES.work || name === NAMES.changes || name === NAMES.additions) visit(join(folder, name), false);
    else if (name.startsWith(NAMES.cache)) visit(join(folder, name), true);
  }
}
