import * as fs from 'node:fs';
import { resolve } from 'node:path';
import { systemCode } from '../base/errors.js';
import { closeReadersOf, disk } from './disk.js';
import { retryWhileHeld } from './held-files.js';

/** Every call that changes the disk. Tests put their own in its place, to fail or cut off any one of them. */
export interface FileSystem {
  /** Creates a file that must not exist yet, and writes the parts to it in order. */
  create(path: string, parts: Iterable<Uint8Array>, mode?: number): void;
  /** Makes a file's content, or a folder's list of names, survive a power cut. */
  sync(path: string): void;
  /** Replaces `to` if it is there. That can mean waiting, so `check` runs before each try, and throws to call it off. */
  rename(from: string, to: string, check?: () => void): void;
  /** Gives a file a second name, which must not exist yet. */
  link(existing: string, path: string): void;
  /** Removes a file, or a folder with all in it. One that is not there is no error. */
  remove(path: string): void;
  /** Creates a folder and its parents, unless they are there. */
  makeFolder(path: string): void;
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

export const realFileSystem: FileSystem = {
  create(path, parts, mode) {
    const descriptor = fs.openSync(path, 'wx');
    try {
      if (mode !== undefined) fs.fchmodSync(descriptor, mode);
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
  makeFolder: (path) => void fs.mkdirSync(path, { recursive: true }),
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

/** What the user can do about a write that the system refused with this code. */
export function writeAdvice(code: string): string {
  if (/^(ENOSPC|EDQUOT|EFBIG)$/.test(code)) return 'The disk is full: free some space';
  if (/^(EACCES|EPERM|EROFS)$/.test(code)) return 'It is read-only for you: change its permissions or work on a copy';
  return code === 'EBUSY' ? 'Close the program that has the file open, or let it finish' : 'Check the disk';
}
