import { joinBytes } from '../base/bytes.js';
import { Cache } from './cache.js';
import { NO_STAMP, type Stamp } from './stamp.js';
import { type FileHandle, memoryFile, type Storage } from './storage.js';

/** Files in memory, by paths with `/` between their parts. */
export class MemoryStorage implements Storage {
  readonly #files = new Map<string, { bytes: Uint8Array; stamp: Stamp }>();
  #writes = 0;
  /** An index that was copied in must not take a new file for the one that it was made from. */
  readonly #id = Math.random();

  /** With the `stamp` that a file had where it was indexed, that index is used as it stands. */
  write(path: string, bytes: Uint8Array, stamp?: Stamp): void {
    stamp ??= { mark: `${bytes.length}:${++this.#writes}:${this.#id}:0`, settled: true, isFile: true };
    this.#files.set(path, { bytes, stamp });
  }

  /** Removes a file, or a folder with all in it. */
  remove(path: string): void {
    for (const other of this.#files.keys()) if (`${other}/`.startsWith(`${path}/`)) this.#files.delete(other);
  }

  stamp(path: string): Stamp {
    return this.#files.get(path)?.stamp ?? NO_STAMP;
  }

  list(folder: string): string[] {
    const inside = [...this.#files.keys()].filter((path) => path.startsWith(`${folder}/`));
    return [...new Set(inside.map((path) => path.slice(folder.length + 1).split('/')[0]!))];
  }

  readFile(path: string): Uint8Array | undefined {
    return this.#files.get(path)?.bytes;
  }

  open(path: string): FileHandle | undefined {
    const file = this.#files.get(path);
    return file && memoryFile(file.bytes, file.stamp);
  }
}

/** The derived files of a relation that is in memory. */
export class MemoryCache extends Cache {
  constructor(
    folder: string,
    override readonly storage: MemoryStorage,
  ) {
    super(folder, storage);
  }

  write(name: string, parts: readonly Uint8Array[]): void {
    this.storage.write(this.path(name), joinBytes(parts));
  }

  remove(name: string): void {
    this.storage.remove(this.path(name));
  }

  /** No crash can have left anything. */
  sweep(): void {}
}
