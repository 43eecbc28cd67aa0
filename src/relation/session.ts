import { join, resolve } from 'node:path';
import { once } from '../base/once.js';
import type { Reporter } from '../base/reporter.js';
import type { Operation, Origin } from '../history/operation.js';
import type { BuildSegments } from '../keywords/build/build-segment.js';
import type { Snapshot } from '../keywords/snapshot.js';
import type { RefreshOptions } from '../keywords/take-snapshot.js';
import type { UserFeature } from '../pictures/user-feature.js';
import type { QuerySource } from '../query/context.js';
import { Reader } from '../query/reader.js';
import { TextChanged } from '../reading/storage.js';
import { withAccessOfRelation } from '../store/access.js';
import { DiskCache } from '../store/disk-cache.js';
import type { FileSystem } from '../store/file-system.js';
import { shellWord } from '../system/shell-word.js';
import { keepsHistory, seenMark, wasSeen } from './history/seen.js';
import { RelatedFolders } from './related-folders.js';

/** Long enough for two readers that want the lock at once to settle which of them gets it. */
const READER_PATIENCE_MS = 10;

/** An open relation on the disk: a `Reader` that has threads and can decode pictures, and the means to write. */
export class Session extends Reader {
  declare readonly cache: DiskCache;
  /** Whether this is the public view, and not the owner's. */
  readonly isPublic: boolean = false;
  readonly #files: FileSystem;
  /** Whether a write fails when another holds the lock for long, in place of waiting on. */
  givesUpOnLock = false;
  /** While it has the writers' lock, the write sees to the history. */
  holdsLock = false;
  origin: Origin = {};
  onOperation: ((operation: Operation, relation: string) => void) | undefined;
  readonly #noticed = new WeakSet<Snapshot>();

  constructor(
    shownFolder: string,
    readonly fileSystem: FileSystem,
    reporter: Reporter,
    features?: readonly UserFeature[],
    /** In a server: the real folders of its relations, which are all that links reach. */
    readonly served?: readonly string[],
    cache?: DiskCache,
  ) {
    const folder = resolve(shownFolder);
    const files = withAccessOfRelation(fileSystem, folder);
    super(folder, cache ?? new DiskCache(folder, files, reporter), reporter, features, shownFolder);
    this.#files = files;
    this.related = new RelatedFolders<Session>(
      this,
      (other) => new Session(other, fileSystem, reporter, features, served),
    );
  }

  /** What is made through it gets the permissions that suit the relation. No write and no history does without it. */
  get files(): FileSystem {
    this.requireOwner('A change, or the history,');
    return this.#files;
  }

  /** Refuses in the public view. */
  requireOwner(_what: string): void {}

  /** Whether the asker may see the relation as it is. */
  async showsAll(): Promise<boolean> {
    return !this.isPublic;
  }

  readonly buildInThreads: BuildSegments = async (...job) =>
    (await import('../keywords/build/segment-workers.js')).buildInWorkers(...job);

  /** Every call first lets the history see the text, so that an edit from outside is recorded. */
  override read<Result>(task: (snapshot: Snapshot) => Result | Promise<Result>, options?: RefreshOptions) {
    let isFirstTry = true;
    return super.read(async (snapshot) => {
      const isOutdated = (await this.noticeEdits(snapshot, READER_PATIENCE_MS)) === 'outdated';
      // Once only, or busy writers could keep a query from ever being answered.
      const triesAgain = isOutdated && isFirstTry;
      isFirstTry = false;
      if (triesAgain) throw new TextChanged();
      return task(snapshot);
    }, options);
  }

  async noticeEdits(snapshot: Snapshot, patienceMs: number) {
    if (this.holdsLock || this.#noticed.has(snapshot) || !keepsHistory(snapshot)) return 'done';
    const outcome = wasSeen(this.cache, seenMark(this.cache, this.folder, snapshot))
      ? 'done'
      : await (await import('./history/recording.js')).noticeEdit(this, snapshot, patienceMs);
    if (outcome === 'done') this.#noticed.add(snapshot);
    return outcome;
  }

  /** The common version for merging a hand edit with a pending change. */
  async earlierText(id: number, version: string): Promise<string | undefined> {
    return (await import('./history/look-ups.js')).textAtVersion(this, id, version);
  }

  override shown(name: string): string {
    return join(this.shownFolder, name);
  }

  override get shellName(): string {
    return shellWord(this.shownFolder.replace(/^-/, './-'));
  }

  /** In a server, a query by pictures first looks for files that were replaced under their names. */
  override querySource(snapshot: Snapshot): QuerySource {
    const source = super.querySource(snapshot);
    const pictures = async () => {
      const index = await this.pictures();
      await (await import('../pictures/replaced-files.js')).lookRound(index, snapshot);
      return index;
    };
    return this.served ? { ...source, pictures: once(pictures) } : source;
  }

  override async pictureTools() {
    return (await import('../pictures/node-tools.js')).nodePictureTools();
  }
}
