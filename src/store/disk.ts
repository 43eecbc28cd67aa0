import * as fs from 'node:fs';
import { resolve, sep } from 'node:path';
import { unlessMissing } from '../base/errors.js';
import { NO_STAMP, type Stamp } from '../reading/stamp.js';
import { type FileHandle, FileReplaced, memoryFile, type Storage } from '../reading/storage.js';
import { retryWhileHeld } from './held-files.js';

/*
 * Windows lets no file be replaced while any process has it open. So files are open only while a call is being
 * answered, and a handle opens its file again when it is next read.
 */

/** Analysing pictures opens new files for hours, and some systems allow a process only 256. */
const MOST_OPEN = 128;
const FINE_TICK_MS = 25;
/** FAT counts in steps of two seconds. */
const COARSE_TICK_MS = 2100;

/** Of the whole process. */
const descriptors = new Map<DiskFile, number>();

/** Take it before reading the content that it vouches for. */
export function stampOf(stats: fs.BigIntStats | undefined): Stamp {
  if (!stats) return NO_STAMP;
  const tick = stats.ctimeNs % 10_000_000n === 0n ? COARSE_TICK_MS : FINE_TICK_MS;
  return {
    mark: `${stats.size}:${stats.mtimeNs}:${stats.ino}:${stats.ctimeNs}`,
    settled: Date.now() - Number(stats.ctimeMs) > tick,
    isFile: stats.isFile(),
  };
}

/** On Windows even a reader is refused for a moment, while a file is being replaced or scanned. */
const whenFree: typeof retryWhileHeld = process.platform === 'win32' ? retryWhileHeld : (_, call) => call();

/** The time of the last change of status is left out: giving the file a second name moves it. */
function isSameVersion(a: fs.BigIntStats, b: fs.BigIntStats): boolean {
  return a.size === b.size && a.mtimeNs === b.mtimeNs && a.ino === b.ino;
}

class DiskFile implements FileHandle {
  readonly size: number;
  readonly stamp: Stamp;
  readonly #stats: fs.BigIntStats;
  #pins = 0;
  #copy: FileHandle | undefined;

  constructor(readonly path: string) {
    this.#stats = fs.fstatSync(this.#open(), { bigint: true });
    this.size = Number(this.#stats.size);
    this.stamp = stampOf(this.#stats);
  }

  read(target: Uint8Array, offset: number): void {
    if (this.#copy) this.#copy.read(target, offset);
    else if (fs.readSync(this.#descriptor(), target, 0, target.length, offset) !== target.length) {
      throw new FileReplaced(this.path);
    }
  }

  pin(now: boolean): () => void {
    if (now && !this.#copy) this.#descriptor();
    this.#pins++;
    return () => this.#pins--;
  }

  wasRewritten(): boolean {
    return !this.#copy && !isSameVersion(fs.fstatSync(this.#descriptor(), { bigint: true }), this.#stats);
  }

  closeUnlessPinned(): void {
    if (this.#pins === 0) this.#close();
  }

  /** Whoever has pinned it reads on from a copy in memory. */
  closeAnyway(): void {
    if (this.#pins > 0) this.#copy = memoryFile(fs.readFileSync(this.#descriptor()));
    this.#close();
  }

  #descriptor(): number {
    let descriptor = descriptors.get(this);
    if (descriptor !== undefined) return descriptor;
    descriptor = unlessMissing(() => this.#open());
    if (descriptor && isSameVersion(fs.fstatSync(descriptor, { bigint: true }), this.#stats)) return descriptor;
    if (descriptor) this.#close();
    throw new FileReplaced(this.path);
  }

  #open(): number {
    if (descriptors.size >= MOST_OPEN) disk.closeFiles();
    descriptors.set(
      this,
      whenFree(this.path, () => fs.openSync(this.path, 'r')),
    );
    return descriptors.get(this)!;
  }

  #close(): void {
    fs.closeSync(descriptors.get(this)!);
    descriptors.delete(this);
  }
}

export const disk = {
  stamp: (path) => stampOf(unlessMissing(() => fs.statSync(path, { bigint: true, throwIfNoEntry: false }))),
  // Every query lists two folders that are often not there, and asking first is much quicker than the error.
  list: (folder) => (fs.existsSync(folder) && unlessMissing(() => fs.readdirSync(folder))) || [],
  readFile: (path): Uint8Array | undefined => unlessMissing(() => whenFree(path, () => fs.readFileSync(path))),
  open: (path): FileHandle | undefined => unlessMissing(() => new DiskFile(path)),
  closeFiles() {
    for (const file of descriptors.keys()) file.closeUnlessPinned();
  },
  linkTarget(path) {
    const isLink = unlessMissing(() => fs.lstatSync(path, { throwIfNoEntry: false }))?.isSymbolicLink();
    return isLink ? fs.readlinkSync(path) : undefined;
  },
} satisfies Storage;

/** Closes this process's readers of a file or folder, even those in the middle of an answer, so that it can be replaced. */
export function closeReadersOf(path: string): void {
  for (const file of descriptors.keys())
    if ((resolve(file.path) + sep).startsWith(resolve(path) + sep)) file.closeAnyway();
}
