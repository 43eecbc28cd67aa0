import { join, relative, resolve } from 'node:path';
import { QdbError, systemCode } from '../base/errors.js';
import type { Reporter } from '../base/reporter.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { peekSchema, type RefreshOptions, takeSnapshot } from '../keywords/take-snapshot.js';
import type { PictureIndex } from '../pictures/picture-index.js';
import type { UserFeature } from '../pictures/user-feature.js';
import type { Surroundings } from '../query/context.js';
import type { Schema } from '../schema/schema.js';
import { Cache } from '../store/cache.js';
import type { FileSystem } from '../store/file-system.js';
import { steadySurvey, surveyFiles } from '../store/survey.js';
import { DamagedFile } from '../store/table-file.js';
import { TextChanged } from '../store/text-file.js';
import { noticesOf } from './notices.js';

/** Enough for many busy writers, yet an end when something rewrites the text without pause. */
const MOST_ATTEMPTS = 200;

/** An open relation's link to the disk: it keeps the latest snapshot, and replaces it when the text changes. */
export class Session {
  readonly folder: string;
  readonly cache: Cache;
  /** As of the latest snapshot, or of `readSchema`. */
  schema!: Schema;
  #snapshot: Snapshot | undefined;
  /** Refreshes run one at a time. */
  #turn: Promise<unknown> = Promise.resolve();
  #told = new Set<string>();
  #pictures: PictureIndex | undefined;

  constructor(
    /** The folder as the user named it, for messages. */
    readonly shownFolder: string,
    readonly files: FileSystem,
    readonly reporter: Reporter,
    readonly features: readonly UserFeature[] = [],
  ) {
    this.folder = resolve(shownFolder);
    this.cache = new Cache(this.folder, files);
  }

  async readSchema(): Promise<void> {
    this.schema = await this.#persist(() => peekSchema(this, surveyFiles(this.folder)));
  }

  /** A file of the relation, as a message names it. */
  shown(name: string): string {
    return join(this.shownFolder, name);
  }

  surroundings(snapshot: Snapshot): Surroundings {
    return {
      snapshot,
      folder: this.folder,
      cache: this.cache,
      reporter: this.reporter,
      pictures: () => this.pictures(),
    };
  }

  /** It outlives snapshots: a picture's vectors hold whatever happens to the text. */
  async pictures(): Promise<PictureIndex> {
    const { PictureIndex } = await import('../pictures/picture-index.js');
    this.#pictures ??= new PictureIndex(this);
    return this.#pictures;
  }

  readPictures<Result>(task: (index: PictureIndex, snapshot: Snapshot) => Result | Promise<Result>): Promise<Result> {
    return this.read(async (snapshot) => task(await this.pictures(), snapshot));
  }

  /**
   * Runs `task` on the text as it is now. If that changes under it, or a derived file turns out to be
   * damaged, it runs again; so it must do nothing that cannot be done twice.
   */
  read<Result>(task: (snapshot: Snapshot) => Result | Promise<Result>, options: RefreshOptions = {}): Promise<Result> {
    return this.#persist(async () => {
      const turn = this.#turn.then(() => this.#refresh(options));
      this.#turn = turn.catch(() => undefined);
      const snapshot = await turn;
      try {
        return await task(snapshot);
      } finally {
        snapshot.release();
      }
    });
  }

  async #persist<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let attempts = 1; ; attempts++) {
      try {
        return await attempt();
      } catch (error) {
        if (!this.recover(error) || attempts === MOST_ATTEMPTS) throw this.explain(error);
      }
    }
  }

  /** Clears up after an error that a fresh start cures, and tells whether it was one. */
  recover(error: unknown): boolean {
    if (!(error instanceof DamagedFile || error instanceof TextChanged)) return false;
    if (error instanceof DamagedFile) this.cache.remove(relative(this.cache.folder, error.path));
    this.forget();
    return true;
  }

  /** The error as the user should see it. */
  explain(error: unknown): unknown {
    if (error instanceof TextChanged) {
      return new QdbError('conflict', `${this.shownFolder} was rewritten while it was being read. Try again.`);
    }
    if (error instanceof DamagedFile) {
      return new QdbError('io', `${error.message}. Try again; if this comes back, delete ${this.cache.folder}.`);
    }
    if (!systemCode(error)) return error;
    const message = `Cannot use ${this.shownFolder} (${(error as Error).message}). Check that file and its permissions.`;
    return new QdbError('io', message, { cause: error });
  }

  /** Lets go of the open files. The next read opens them again. */
  forget(): void {
    this.#snapshot?.release();
    this.#snapshot = undefined;
  }

  close(): void {
    this.forget();
    this.#pictures?.close();
    this.#pictures = undefined;
  }

  async #refresh(options: RefreshOptions): Promise<Snapshot> {
    const look = surveyFiles(this.folder);
    const standing = this.#snapshot;
    if (standing?.survey.settled && standing.survey.mark === look.mark && !options.rebuild) return standing.retain();
    const snapshot = await takeSnapshot(this, steadySurvey(this.folder, look), options);
    for (const segment of snapshot.segments) segment.succeed(standing?.segments ?? []);
    this.forget();
    this.#snapshot = snapshot;
    if (snapshot.schema.text !== this.schema.text) this.schema = snapshot.schema;
    const notices = noticesOf(snapshot, this.shownFolder);
    for (const notice of notices) if (!this.#told.has(notice)) this.reporter.warn(notice);
    this.#told = new Set(notices);
    return snapshot.retain();
  }
}
