import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { systemCode, unlessRefused } from '../base/errors.js';
import { closeReadersOf, disk } from './disk.js';
import { retryWhileHeld } from './held-files.js';

/** The permissions, owner and group of a file or folder. */
export interface Access {
  readonly mode: number;
  readonly uid?: number;
  readonly gid?: number;
}

/** Every call that changes the disk. Tests put their own in its place, to fail or cut off any one of them. */
export interface FileSystem {
  /** Creates a file that must not exist yet, and writes the parts to it in order. */
  create(path: string, parts: Iterable<Uint8Array>, access?: Access): void;
  /** Makes a file's content, or a folder's list of names, survive a power cut. */
  sync(path: string): void;
  /** Replaces `to` if it is there. That can mean waiting, so `check` runs before each try, and throws to call it off. */
  rename(from: string, to: string, check?: () => void): void;
  /** Gives a file a second name, which must not exist yet. */
  link(existing: string, path: string): void;
  /** Removes a file, or a folder with all in it. One that is not there is no error. */
  remove(path: string): void;
  /** Creates a folder and its parents, unless they are there. */
  makeFolder(path: string, access?: Access): void;
}

/** A reader in the middle of an answer keeps its file unless that is in the way, since it then needs a copy in memory. */
function whenClosed(path: string, call: () => void): void {
  disk.closeFiles();
  let tries = 0;
  retryWhileHeld(path, () => {
    if (tries++ > 0) closeReadersOf(path);
    call();
  });
}

/** As far as the user and the drive allow: only root can give a file away, and FAT has no permissions. */
export function giveAccess(descriptor: number, { mode, uid, gid }: Access): void {
  const stats = fs.fstatSync(descriptor);
  const chown = (owner: number, group: number) => unlessRefused(() => fs.fchownSync(descriptor, owner, group) ?? true);
  const hasGroup = gid === undefined || gid === stats.gid || chown(-1, gid);
  if (uid !== undefined && uid !== stats.uid) chown(uid, -1);
  // Another group than the one that was meant gets no more than everybody.
  const given = hasGroup ? mode : mode & (0o7707 | ((mode & 0o007) << 3));
  // Even a change to the same mode would give the file a new stamp.
  if (given !== (stats.mode & 0o7777)) unlessRefused(() => fs.fchmodSync(descriptor, given));
}

function makeFolder(path: string, access?: Access): void {
  const first = fs.mkdirSync(path, { recursive: true, mode: access?.mode });
  if (!access || first === undefined) return;
  for (let made = resolve(path); made.length >= resolve(first).length; made = dirname(made)) {
    const descriptor = fs.openSync(made, fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
    try {
      giveAccess(descriptor, access);
    } finally {
      fs.closeSync(descriptor);
    }
  }
}

/** What a drive answers that cannot sync a folder at all, as some network drives cannot. */
const CANNOT_SYNC_FOLDERS = /^(EINVAL|ENOTSUP|EOPNOTSUPP|ENOSYS|EBADF|EISDIR)$/;

export const realFileSystem: FileSystem = {
  create(path, parts, access) {
    const descriptor = fs.openSync(path, 'wx', access && 0o600);
    try {
      if (access) giveAccess(descriptor, access);
      for (const part of parts) {
        for (let written = 0; written < part.length; ) written += fs.writeSync(descriptor, part, written);
      }
    } catch (error) {
      // An error of a descriptor does not say whose it is.
      throw (error as NodeJS.ErrnoException).syscall === 'write' ? Object.assign(error as Error, { path }) : error;
    } finally {
      fs.closeSync(descriptor);
    }
  },
  sync(path) {
    const windows = process.platform === 'win32';
    // Windows cannot open a folder, and flushes only what is open for writing.
    if (windows && fs.statSync(path).isDirectory()) return;
    const descriptor = retryWhileHeld(path, () => fs.openSync(path, windows ? 'r+' : 'r'));
    try {
      fs.fsyncSync(descriptor);
    } catch (error) {
      if (!CANNOT_SYNC_FOLDERS.test(systemCode(error) ?? '') || !fs.fstatSync(descriptor).isDirectory()) throw error;
    } finally {
      fs.closeSync(descriptor);
    }
  },
  rename: (from, to, check) =>
    whenClosed(fs.existsSync(to) ? to : from, () => {
      check?.();
      fs.renameSync(from, to);
    }),
  link: (existing, path) => fs.linkSync(existing, path),
  remove: (path) => whenClosed(path, () => fs.rmSync(path, { recursive: true, force: true })),
  makeFolder,
};

/** Removes a draft or other leftover if it can. One that stays only wastes space, so that is no error. */
export function discard(path: string, files = realFileSystem): void {
  try {
    files.remove(path);
  } catch (error) {
    if (!systemCode(error)) throw error;
  }
}

/** The same for all the names of one file: through a link, or in other letters on a disk that is blind to case. */
export function fileIdentity(path: string): string {
  const stats = fs.statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats?.ino ? `${stats.dev}:${stats.ino}` : resolve(path);
}

/** A path with its symbolic links followed, even if its last parts are not there yet. */
export function realPath(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync.native(path);
  return path === dirname(path) ? path : join(realPath(dirname(path)), basename(path));
}

export function isDiskFull(code: string): boolean {
  return /^(ENOSPC|EDQUOT|EFBIG)$/.test(code);
}

/** What the user can do about a write that the system refused with this code. */
export function writeAdvice(code: string): string {
  if (isDiskFull(code)) return 'The disk is full: free some space';
  if (/^(EACCES|EPERM|EROFS)$/.test(code)) return 'It is read-only for you: change its permissions or work on a copy';
  return code === 'EBUSY' ? 'Close the program that has the file open, or let it finish' : 'Check the disk';
}
