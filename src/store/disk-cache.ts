import { lstatSync, realpathSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { joinBytes, utf8Bytes } from '../base/bytes.js';
import { messageOf, QdbError, systemCode } from '../base/errors.js';
import { hexFingerprint } from '../base/hashing.js';
import type { Reporter } from '../base/reporter.js';
import { uniqueName } from '../base/unique-name.js';
import { Cache } from '../reading/cache.js';
import { MemoryStorage } from '../reading/memory-storage.js';
import { CACHE_NAMES, NAMES } from '../reading/names.js';
import type { Storage } from '../reading/storage.js';
import { DamagedFile } from '../reading/table-file.js';
import { hasCurrentAccess, updateAccess } from './access.js';
import { disk } from './disk.js';
import { discard, type FileSystem, isDiskFull, writeAdvice } from './file-system.js';
import { isWritable } from './held-files.js';

/** An unused file younger than this may be another process's work in progress. */
const ORPHAN_AGE_MS = 60 * 60 * 1000;

/** The folder where qdb keeps, for this user, what belongs to no relation or does not fit in one. */
export function userCacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual = process.platform === 'darwin' ? 'Library/Caches' : '.cache';
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), usual), 'qdb');
}

function cacheFolderOf(relationFolder: string): string {
  const own = join(relationFolder, NAMES.cache);
  // A link could come with a cloned relation, and would send our writes and clean-ups elsewhere.
  if (isWritable(own) && disk.linkTarget(own) === undefined) return own;
  const real = realpathSync(relationFolder);
  const temporary = join(tmpdir(), `qdb-${process.getuid?.() ?? 'cache'}`);
  const base = isWritable(userCacheFolder()) ? userCacheFolder() : temporary;
  return join(base, 'relations', `${basename(real)}-${hexFingerprint(real)}`);
}

/** The disk, with these files in memory over it. */
function diskUnder(memory: MemoryStorage): Storage {
  return {
    ...disk,
    stamp: (path) => (memory.readFile(path) ? memory : disk).stamp(path),
    list: (folder) => [...new Set([...disk.list(folder), ...memory.list(folder)])],
    readFile: (path) => memory.readFile(path) ?? disk.readFile(path),
    open: (path) => memory.open(path) ?? disk.open(path),
  };
}

/**
 * A relation's derived files: in its `.qdb/`, or in the user's cache folder when the relation is read-only. Those that
 * a full disk has no room for stay in memory.
 */
export class DiskCache extends Cache {
  readonly #memory: MemoryStorage;
  readonly #unsaved = new Set<string>();
  #hasWarned = false;

  constructor(
    private readonly relationFolder: string,
    private readonly files: FileSystem,
    private readonly reporter: Reporter,
  ) {
    const memory = new MemoryStorage();
    super(cacheFolderOf(relationFolder), diskUnder(memory));
    this.#memory = memory;
  }

  write(name: string, parts: readonly Uint8Array[], { optional = false } = {}): void {
    // A change of the permissions of `Stable` changes its stamp, and so brings new keys.
    const isKeys = name === CACHE_NAMES.keys;
    if (isKeys && !hasCurrentAccess(this.relationFolder, this.path(name))) updateAccess(this.relationFolder);
    try {
      this.#save(name, parts, optional);
    } catch (error) {
      const isFull = error instanceof QdbError && isDiskFull(systemCode(error.cause) ?? '');
      // Thumbnails can be done without, and there would be no end to them.
      if (!isFull || name.startsWith(CACHE_NAMES.thumbnails)) throw error;
      this.#memory.write(this.path(name), joinBytes(parts));
      this.#unsaved.add(name);
      if (this.#hasWarned) return;
      this.#hasWarned = true;
      this.reporter.warn(
        `The disk is full, so the index in ${this.folder} cannot be saved. Answers are right, but slower: free some space.`,
      );
    }
  }

  override isUnsaved(name: string): boolean {
    return this.#unsaved.has(name);
  }

  /** Puts on the disk what is in memory only, or fails for want of room. */
  saveUnsaved(): void {
    for (const name of this.#unsaved) this.#save(name, [this.#memory.readFile(this.path(name))!]);
  }

  #forget(name: string): void {
    this.#memory.remove(this.path(name));
    for (const other of this.#unsaved) if (!this.#memory.readFile(this.path(other))) this.#unsaved.delete(other);
  }

  /** Nothing is synced: after a power cut the checksums tell what to build again. */
  #save(name: string, parts: readonly Uint8Array[], optional = false): void {
    const path = this.path(name);
    const draft = `${path}.${uniqueName()}.draft`;
    try {
      this.files.makeFolder(dirname(path));
      const isIgnored = lstatSync(this.path('.gitignore'), { throwIfNoEntry: false })?.size;
      if (name !== '.gitignore' && !isIgnored) this.#save('.gitignore', [utf8Bytes('*\n')]);
      this.files.create(draft, parts);
      this.files.rename(draft, path);
      this.#forget(name);
    } catch (cause) {
      discard(draft, this.files);
      if (cause instanceof QdbError) throw cause;
      const code = systemCode(cause);
      if (code === 'EBUSY' && optional) return;
      if (!code) throw cause;
      // Someone deleted the cache under us, which they are free to do.
      if (code === 'ENOENT') throw new DamagedFile(name, path);
      const message = `Cannot write ${path} (${messageOf(cause)}). ${writeAdvice(code)}, and try again.`;
      throw new QdbError('io', message, { cause });
    }
  }

  remove(name: string): void {
    this.#forget(name);
    discard(this.path(name), this.files);
  }

  sweep(subfolder: string, isUsed: (name: string) => boolean): void {
    if (disk.linkTarget(this.path(subfolder)) !== undefined) return;
    for (const name of this.list(subfolder).filter((name) => !isUsed(name))) {
      const stats = lstatSync(this.path(`${subfolder}/${name}`), { throwIfNoEntry: false });
      if (stats && Date.now() - stats.mtimeMs > ORPHAN_AGE_MS) this.remove(`${subfolder}/${name}`);
    }
  }
}
