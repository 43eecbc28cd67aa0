import { lstatSync, realpathSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { utf8Bytes } from '../base/bytes.js';
import { messageOf, QdbError, systemCode } from '../base/errors.js';
import { hexFingerprint } from '../base/hashing.js';
import { uniqueName } from '../base/unique-name.js';
import { Cache } from '../reading/cache.js';
import { NAMES } from '../reading/names.js';
import { DamagedFile } from '../reading/table-file.js';
import { disk } from './disk.js';
import { discard, type FileSystem, writeAdvice } from './file-system.js';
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

/** A relation's derived files: in its `.qdb/`, or in the user's cache folder when the relation is read-only. */
export class DiskCache extends Cache {
  constructor(
    relationFolder: string,
    private readonly files: FileSystem,
  ) {
    super(cacheFolderOf(relationFolder), disk);
  }

  /** Nothing is synced: after a power cut the checksums tell what to build again. */
  write(name: string, parts: readonly Uint8Array[], { optional = false } = {}): void {
    const path = this.path(name);
    const draft = `${path}.${uniqueName()}.draft`;
    try {
      this.files.makeFolder(dirname(path));
      const isIgnored = lstatSync(this.path('.gitignore'), { throwIfNoEntry: false })?.size;
      if (name !== '.gitignore' && !isIgnored) this.write('.gitignore', [utf8Bytes('*\n')]);
      this.files.create(draft, parts);
      this.files.rename(draft, path);
    } catch (cause) {
      discard(draft, this.files);
      const code = systemCode(cause);
      if (code === 'EBUSY' && optional) return;
      if (!code) throw cause;
      // Someone deleted the cache under us, which they are free to do.
      if (code === 'ENOENT') throw new DamagedFile(name);
      const message = `Cannot write ${path} (${messageOf(cause)}). ${writeAdvice(code)}, and try again.`;
      throw new QdbError('io', message, { cause });
    }
  }

  remove(name: string): void {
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
