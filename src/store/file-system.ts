import * as fs from 'node:fs';

/** Every call that changes the disk. Tests put their own in its place, to fail or cut off any one of them. */
export interface FileSystem {
  /** Creates a file that must not exist yet, and writes the parts to it in order. */
  create(path: string, parts: Iterable<Uint8Array>, mode?: number): void;
  /** Makes a file's content, or a folder's list of names, survive a power cut. */
  sync(path: string): void;
  /** Replaces `to` if it is there. */
  rename(from: string, to: string): void;
  /** Gives a file a second name, which must not exist yet. */
  link(existing: string, path: string): void;
  /** Removes a file, or a folder with all in it. One that is not there is no error. */
  remove(path: string): void;
  /** Creates a folder and its parents, unless they are there. */
  makeFolder(path: string): void;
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
    const descriptor = fs.openSync(path, windows ? 'r+' : 'r');
    try {
      fs.fsyncSync(descriptor);
    } finally {
      fs.closeSync(descriptor);
    }
  },
  rename: (from, to) => fs.renameSync(from, to),
  link: (existing, path) => fs.linkSync(existing, path),
  remove: (path) => fs.rmSync(path, { recursive: true, force: true }),
  makeFolder: (path) => void fs.mkdirSync(path, { recursive: true }),
};

/** A name part that no other process or call will choose. */
export function uniqueName(): string {
  return `${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 10)}`;
}
