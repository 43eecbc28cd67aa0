import { join, resolve } from 'node:path';
import type { Reporter } from '../base/reporter.js';
import type { BuildSegments } from '../keywords/build/build-segment.js';
import type { UserFeature } from '../pictures/user-feature.js';
import { Reader } from '../query/reader.js';
import { withAccessOfRelation } from '../store/access.js';
import { DiskCache } from '../store/disk-cache.js';
import type { FileSystem } from '../store/file-system.js';
import { shellWord } from '../system/shell-word.js';

/** An open relation on the disk: a `Reader` that has threads and can decode pictures, and the means to write. */
export class Session extends Reader {
  declare readonly cache: DiskCache;
  /** What is made through it gets the permissions that suit the relation. */
  readonly files: FileSystem;
  /** Whether a write fails when another holds the lock for long, in place of waiting on. */
  givesUpOnLock = false;

  constructor(shownFolder: string, fileSystem: FileSystem, reporter: Reporter, features?: readonly UserFeature[]) {
    const folder = resolve(shownFolder);
    const files = withAccessOfRelation(fileSystem, folder);
    super(folder, new DiskCache(folder, files, reporter), reporter, features, shownFolder);
    this.files = files;
  }

  readonly buildInThreads: BuildSegments = async (...job) =>
    (await import('../keywords/build/segment-workers.js')).buildInWorkers(...job);

  override shown(name: string): string {
    return join(this.shownFolder, name);
  }

  override get shellName(): string {
    return shellWord(this.shownFolder.replace(/^-/, './-'));
  }

  override async pictureTools() {
    return (await import('../pictures/node-tools.js')).nodePictureTools();
  }
}
