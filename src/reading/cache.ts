import { partsFile, type Storage } from './storage.js';
import { DamagedFile, TableFile } from './table-file.js';

/** A relation's derived files, by names with `/` between their parts. Any of them may be deleted at any time. */
export abstract class Cache {
  constructor(
    readonly folder: string,
    readonly storage: Storage,
  ) {}

  /** Whether a file that was written is in memory only, because there was no room for it. */
  isUnsaved(_name: string): boolean {
    return false;
  }

  path(name: string): string {
    return `${this.folder}/${name}`;
  }

  list(subfolder: string): string[] {
    return this.storage.list(this.path(subfolder));
  }

  /** Throws `DamagedFile` if the file is missing, cut short or of another version. */
  open<Meta>(name: string, version: string): TableFile<Meta> {
    const path = this.path(name);
    const handle = this.storage.open(path);
    if (!handle) throw new DamagedFile(name, path);
    return new TableFile(name, handle, version, path);
  }

  /** The file, or undefined where it has to be built again. */
  openIfSound<Meta>(name: string, version: string): TableFile<Meta> | undefined {
    try {
      return this.open(name, version);
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  /** As `write`, and gives the file from memory: another process may replace it before it could be opened. */
  writeAndOpen<Meta>(name: string, version: string, parts: readonly Uint8Array[]): TableFile<Meta> {
    this.write(name, parts, { optional: true });
    return new TableFile(name, partsFile(parts), version, this.path(name));
  }

  /** Replaces a file in one step. An `optional` one is left as it is while another program has it open. */
  abstract write(name: string, parts: readonly Uint8Array[], options?: { optional: boolean }): void;

  /** A file that cannot be removed only wastes space, so that is no error. */
  abstract remove(name: string): void;

  /** Removes the old files of a subfolder that nothing uses, such as those that a crash left. */
  abstract sweep(subfolder: string, isUsed: (name: string) => boolean): void;
}
