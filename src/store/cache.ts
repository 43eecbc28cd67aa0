import { accessSync, constants, lstatSync, readdirSync, realpathSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { QdbError, systemCode, unlessMissing } from '../base/errors.js';
import { hexFingerprint } from '../base/hashing.js';
import { type FileSystem, uniqueName } from './file-system.js';
import { NAMES } from './names.js';
import { DamagedFile } from './table-file.js';

/** An unused file younger than this may be another process's work in progress. */
const ORPHAN_AGE_MS = 60 * 60 * 1000;

/** The folder where qdb keeps, for this user, what belongs to no relation or does not fit in one. */
export function userCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA, HOME = '.' } = process.env;
  const usual = process.platform === 'darwin' ? join(HOME, 'Library', 'Caches') : join(HOME, '.cache');
  return join(XDG_CACHE_HOME || LOCALAPPDATA || usual, 'qdb');
}

function isWritable(path: string): boolean {
  try {
    accessSync(path, constants.W_OK);
    return true;
  } catch (error) {
    return systemCode(error) === 'ENOENT' && path !== dirname(path) && isWritable(dirname(path));
  }
}

/** A relation's derived files: in its `.qdb/`, or in the user's cache folder when the relation is read-only. */
export class Cache {
  readonly folder: string;

  constructor(
    relationFolder: string,
    readonly files: FileSystem,
  ) {
    this.folder = join(relationFolder, NAMES.cache);
    // A link could come with a cloned relation, and would send our writes and clean-ups elsewhere.
    if (!isWritable(this.folder) || lstatSync(this.folder, { throwIfNoEntry: false })?.isSymbolicLink()) {
      const real = realpathSync(relationFolder);
      const temporary = join(process.env.TMPDIR || '/tmp', `qdb-${process.getuid?.() ?? 'cache'}`);
      const base = isWritable(userCacheFolder()) ? userCacheFolder() : temporary;
      this.folder = join(base, 'relations', `${basename(real)}-${hexFingerprint(real)}`);
    }
  }

  path(...name: string[]): string {
    return join(this.folder, ...name);
  }

  /** Replaces a file in one step. Nothing is synced: after a power cut the checksums tell what to build again. */
  write(name: string, parts: Iterable<Uint8Array>): void {
    this.writeAndOpen(name, parts, () => undefined);
  }

  /** As `write`, opening the file before it gets its name, so that no other process can replace it first. */
  writeAndOpen<File extends { close(): void } | undefined>(
    name: string,
    parts: Iterable<Uint8Array>,
    open: (path: string) => File,
  ): File {
    let opened: File | undefined;
    const path = this.path(name);
    const draft = `${path}.${uniqueName()}.draft`;
    try {
      this.files.makeFolder(dirname(path));
      const isIgnored = lstatSync(this.path('.gitignore'), { throwIfNoEntry: false })?.size;
      if (name !== '.gitignore' && !isIgnored) this.write('.gitignore', [Buffer.from('*\n')]);
      this.files.create(draft, parts);
      opened = open(draft);
      this.files.rename(draft, path);
      return opened;
    } catch (error) {
      opened?.close();
      this.remove(`${name}${draft.slice(path.length)}`);
      if (!systemCode(error)) throw error;
      // Someone deleted the cache under us, which they are free to do.
      if (systemCode(error) === 'ENOENT') throw new DamagedFile(path);
      const reason = (error as Error).message;
      throw new QdbError(
        'io',
        `Cannot write ${path} (${reason}). Free some space, or check the folder's permissions.`,
        {
          cause: error,
        },
      );
    }
  }

  /** A file that cannot be removed only wastes space, so that is no error. */
  remove(name: string): void {
    try {
      this.files.remove(this.path(name));
    } catch (error) {
      if (!systemCode(error)) throw error;
    }
  }

  list(subfolder: string): string[] {
    return unlessMissing(() => readdirSync(this.path(subfolder))) ?? [];
  }

  /** Removes the old files of a subfolder that nothing uses, such as those that a crash left. */
  sweep(subfolder: string, isUsed: (name: string) => boolean): void {
    if (lstatSync(this.path(subfolder), { throwIfNoEntry: false })?.isSymbolicLink()) return;
    for (const name of this.list(subfolder).filter((name) => !isUsed(name))) {
      const stats = lstatSync(this.path(subfolder, name), { throwIfNoEntry: false });
      if (stats && Date.now() - stats.mtimeMs > ORPHAN_AGE_MS) this.remove(join(subfolder, name));
    }
  }
}
