import { messageOf, QdbError, systemCode } from '../base/errors.js';
import { oneAtATime } from '../base/one-at-a-time.js';
import type { Reporter } from '../base/reporter.js';
import type { Snapshot } from '../keywords/snapshot.js';
import { peekSchema, type RefreshOptions, type SnapshotSource, takeSnapshot } from '../keywords/take-snapshot.js';
import type { PictureIndex } from '../pictures/picture-index.js';
import type { PictureTools } from '../pictures/picture-tools.js';
import type { UserFeature } from '../pictures/user-feature.js';
import type { Cache } from '../reading/cache.js';
import { NotLoaded, TextChanged } from '../reading/storage.js';
import { type Survey, steadySurvey, surveyFiles } from '../reading/survey.js';
import { DamagedFile } from '../reading/table-file.js';
import type { Schema } from '../schema/schema.js';
import { type Advice, linesOf } from './advice/advice.js';
import { Answer, type SearchOptions } from './answer.js';
import type { LinkEnd, Query, QueryInputs, QuerySource, Resolver } from './context.js';
import type { PlanStep } from './evaluate.js';
import { noticesOf } from './notices.js';

/** Enough for many busy writers, yet an end when something rewrites the text without pause. */
const MOST_ATTEMPTS = 200;

/**
 * Answers from a relation in any `Storage`. It keeps the latest snapshot, replaces it when the text changes, and holds
 * no file open between calls. `loadHashing` must have finished before one is made.
 */
export class Reader implements SnapshotSource, LinkEnd {
  /** As of the latest snapshot, or of `readSchema`. */
  schema!: Schema;
  /** How its links reach other relations. Until one is given, they reach none. */
  related: Resolver = { open: () => undefined, neighbours: () => [] };
  readonly visited = new Set<LinkEnd>();
  /**
   * While this stays the same, the files are looked at only once. So a server may give one round to all the requests
   * that it had received before the first of them began, and none of their answers is stale.
   */
  round: object | undefined;
  #snapshot: Snapshot | undefined;
  /** The round in which `#snapshot` was last found to be current. */
  #lookedIn: object | undefined;
  readonly #inTurn = oneAtATime();
  #told = new Set<string>();
  #pictures: PictureIndex | undefined;

  constructor(
    /** The relation's folder in the storage of `cache`. */
    readonly folder: string,
    readonly cache: Cache,
    readonly reporter: Reporter,
    readonly features: readonly UserFeature[] = [],
    /** The folder as the user named it, for messages. */
    readonly shownFolder = folder,
  ) {}

  /** A file of the relation, as a message names it. */
  shown(name: string): string {
    return `${this.shownFolder}/${name}`;
  }

  /** The folder as a word of a command. */
  get shellName(): string {
    return this.shownFolder;
  }

  async pictureTools(): Promise<PictureTools | undefined> {
    return undefined;
  }

  async readSchema(): Promise<void> {
    this.schema = await this.#withRetries(async () => peekSchema(this, await this.look()));
  }

  /** The files that hold the text now. A public view has others than those in the folder. */
  protected look(): Survey | Promise<Survey> {
    return surveyFiles(this.cache.storage, this.folder);
  }

  /** A state that the files really were in, starting from that look. */
  protected steady(look: Survey): Survey {
    return steadySurvey(this.cache.storage, this.folder, look);
  }

  /** Whether the text is still that of a snapshot. */
  async isCurrent(snapshot: Snapshot): Promise<boolean> {
    return (await this.look()).mark === snapshot.survey.mark;
  }

  querySource(snapshot: Snapshot): QuerySource {
    return { snapshot, reader: this, shellName: this.shellName, pictures: () => this.pictures() };
  }

  /** It outlives snapshots: a picture's vectors hold whatever happens to the text. */
  async pictures(): Promise<PictureIndex> {
    if (this.#pictures) return this.#pictures;
    const [{ PictureIndex }, tools] = await Promise.all([import('../pictures/picture-index.js'), this.pictureTools()]);
    this.#pictures ??= new PictureIndex(this, tools);
    return this.#pictures;
  }

  readPictures<Result>(task: (index: PictureIndex, snapshot: Snapshot) => Result | Promise<Result>): Promise<Result> {
    return this.read(async (snapshot) => task(await this.pictures(), snapshot));
  }

  /** Runs a query, and then `use` as `read` would. Its advice is told afterwards, so once however often it ran. */
  async ask<Result>(query: Query, options: SearchOptions, use: (answer: Answer) => Result | Promise<Result>) {
    const { result, advice } = await this.read(async (snapshot) => {
      const answer = await Answer.to(query, this.querySource(snapshot), options);
      return { result: await use(answer), advice: answer.advice };
    });
    this.tell(advice, options);
    return result;
  }

  async explainQuery(query: string, inputs: QueryInputs): Promise<PlanStep> {
    const { step, advice } = await this.read((snapshot) => Answer.explain(query, this.querySource(snapshot), inputs));
    this.tell(advice, inputs);
    return step;
  }

  /** To the call's own listener, or else to the relation's. */
  tell(advice: Advice, { onWarning = (message) => this.reporter.warn(message) }: QueryInputs): void {
    for (const line of linesOf(advice)) onWarning(line);
  }

  /**
   * Runs `task` on the text as it is now. If that changes under it, a derived file turns out to be damaged, or bytes
   * have to be fetched first, it runs again; so it must do nothing that cannot be done twice.
   */
  read<Result>(task: (snapshot: Snapshot) => Result | Promise<Result>, options: RefreshOptions = {}): Promise<Result> {
    return this.#withRetries(async () => {
      const snapshot = await this.#inTurn(() => this.#snapshotOfRound(options));
      const pins = snapshot.handles.map((handle) => handle.pin?.(false));
      try {
        return await task(snapshot);
      } finally {
        for (const unpin of pins) unpin?.();
      }
    });
  }

  /** Within `read`: keeps files readable after it has returned, whatever writers do, until the result is called. */
  keepOpen(handles: Snapshot['handles']): () => void {
    const pins: ((() => void) | undefined)[] = [];
    const release = () => {
      for (const unpin of pins.splice(0)) unpin?.();
      this.cache.storage.closeFiles?.();
    };
    try {
      for (const handle of handles) pins.push(handle.pin?.(true));
      return release;
    } catch (error) {
      release();
      throw error;
    }
  }

  async #withRetries<Result>(attempt: () => Promise<Result>): Promise<Result> {
    for (let failures = 0; ; ) {
      try {
        return await attempt();
      } catch (error) {
        if (error instanceof NotLoaded) await error.arrival;
        else if (!this.recover(error) || ++failures === MOST_ATTEMPTS) throw this.explain(error);
      } finally {
        this.cache.storage.closeFiles?.();
      }
    }
  }

  /** Clears up after an error that a fresh start cures, and tells whether it was one. */
  recover(error: unknown): boolean {
    if (!(error instanceof DamagedFile || error instanceof TextChanged)) return false;
    // It may have come from a linked relation.
    for (const end of [this, ...this.visited]) end.startAfresh(error);
    return true;
  }

  startAfresh(error: unknown): void {
    this.#snapshot = undefined;
    if (error instanceof DamagedFile) {
      if (error.path !== undefined && error.path !== this.cache.path(error.file)) return;
      this.cache.remove(error.file);
    }
    this.#pictures?.tables.recover(error);
  }

  /** The error as the user should see it. */
  explain(error: unknown): unknown {
    if (error instanceof TextChanged) {
      return new QdbError('conflict', `${this.shownFolder} was rewritten while it was being read. Try again.`);
    }
    if (error instanceof DamagedFile) {
      const wayOut = `Try again; if this comes back, delete ${this.cache.folder}.`;
      return new QdbError('io', `${error.path ?? this.cache.path(error.file)} is damaged. ${wayOut}`);
    }
    if (!systemCode(error)) return error;
    const message = `Cannot use ${this.shownFolder} (${messageOf(error)}). Check that file and its permissions.`;
    return new QdbError('io', message, { cause: error });
  }

  close(): void {
    this.related.close?.(this);
    this.#snapshot = undefined;
    this.#pictures?.close();
    this.#pictures = undefined;
  }

  async #snapshotOfRound(options: RefreshOptions): Promise<Snapshot> {
    const { round } = this;
    if (round && round === this.#lookedIn && this.#snapshot) return this.#snapshot;
    const snapshot = await this.#refresh(options);
    this.#lookedIn = round;
    return snapshot;
  }

  async #refresh(options: RefreshOptions): Promise<Snapshot> {
    const look = await this.look();
    const standing = this.#snapshot;
    if (standing?.survey.settled && standing.survey.mark === look.mark && !options.rebuild) return standing;
    const snapshot = await takeSnapshot(this, this.steady(look), options, standing);
    for (const segment of snapshot.segments) segment.inheritMemos(standing?.segments ?? []);
    this.#snapshot = snapshot;
    if (snapshot.schema.text !== this.schema?.text) this.schema = snapshot.schema;
    const notices = noticesOf(snapshot, this);
    for (const notice of notices) if (!this.#told.has(notice)) this.reporter.warn(notice);
    this.#told = new Set(notices);
    return snapshot;
  }
}
