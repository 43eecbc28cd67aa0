import { basename } from 'node:path';
import type { Problem } from '../base/errors.js';
import { loadHashing } from '../base/hashing.js';
import type { Progress, Reporter } from '../base/reporter.js';
import type { MissingPicture } from '../pictures/moved-pictures.js';
import type { Thumbnail } from '../pictures/thumbnails.js';
import type { UserFeature } from '../pictures/user-feature.js';
import { Answer, type Hit, type SearchOptions } from '../query/answer.js';
import type { QueryInputs } from '../query/context.js';
import type { PlanStep } from '../query/evaluate.js';
import type { FacetValue } from '../query/facets.js';
import type { Highlight } from '../query/highlights.js';
import type { KeyList } from '../query/key-list.js';
import type { Draft } from '../records/draft.js';
import type { RecordInput } from '../records/input.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { Schema } from '../schema/schema.js';
import { type FileSystem, realFileSystem } from '../store/file-system.js';
import { locateRelation } from '../store/locate.js';
import type { Following } from './following.js';
import { describeRelation, type RelationInfo } from './info.js';
import type { FeatureData } from './pictures/data.js';
import type { Duplicate, DuplicatesOptions } from './pictures/duplicates.js';
import type { FeatureDescription } from './pictures/info.js';
import { picturePaths } from './pictures/paths.js';
import type { RecordThumbnailOptions, ShownPicture } from './pictures/shown.js';
import type { SampleOptions } from './pictures/upkeep.js';
import { streamKeys, streamQuery } from './reading.js';
import type { SavedSearch } from './saved-searches.js';
import { Session } from './session.js';
import type { BatchOptions, BatchReport } from './writing/by-query.js';
import type { ChangeSchemaOptions, SchemaChange } from './writing/change-schema.js';
import type { Records } from './writing/create.js';
import type { Outcome } from './writing/enter-text.js';
import type { Relinked } from './writing/relink.js';
import type { Batch, ChangeOptions, Transaction } from './writing/transaction.js';
import type { StabilizeOptions } from './writing/write.js';

export interface OpenOptions {
  /** Called as a long task, such as analysing pictures, goes on. */
  readonly onProgress?: (progress: Progress) => void;
  /** Called with what the user should know but that stops nothing: mistakes in records, missing pictures. */
  readonly onWarning?: (message: string) => void;
  /** Picture features of your own. */
  readonly features?: readonly UserFeature[];
  /** @internal */
  readonly fileSystem?: FileSystem;
}

export interface PageOptions extends SearchOptions {
  /** Attributes whose values are to be counted over all the query's records. */
  readonly facets?: readonly string[];
  /** The most values to give for each of them. */
  readonly facetLimit?: number;
  /** Also finds where the query matched in each hit. */
  readonly highlight?: boolean;
}

/** Some of a query's hits, with counts that are all of one state of the relation. */
export interface Page {
  /** How many records the query holds for, whatever the limit. */
  readonly total: number;
  /** Whether the hits have distances. */
  readonly ranked: boolean;
  readonly hits: Hit[];
  /** Under the names that were asked for. */
  readonly facets: Record<string, FacetValue[]>;
  /** For each of the hits in turn, if they were asked for. */
  readonly highlights?: Highlight[][];
}

export interface WriteOptions {
  /**
   * Set it for values that someone else typed: a path that is new to the record must then name a picture inside
   * the relation's folder.
   */
  readonly confinePaths?: boolean;
}

export interface IndexOptions {
  /** Builds everything again, in place of only what has changed. */
  readonly full?: boolean;
  /** Megabytes for the whole process to stay within. */
  readonly memory?: number;
  /** Keeps a table of this many nearest neighbours of each picture, from now on; 0 removes it. */
  readonly neighbors?: number;
}

export interface CreateOptions extends OpenOptions {
  /** @internal Stored as they are: without defaults, and with any mistakes kept. */
  readonly records?: Records;
}

function reporterOf({ onProgress, onWarning }: OpenOptions): Reporter {
  return { progress: (progress) => onProgress?.(progress), warn: (message) => onWarning?.(message) };
}

/** Closes the files of a relation that was dropped without `close`. */
const abandoned = new FinalizationRegistry<Session>((session) => session.close());

/**
 * A catalog: a folder with a Schema and records as plain text. Every call answers from the text as it is
 * at that moment, whoever changed it. What goes wrong is thrown as a `QdbError`.
 *
 * @example
 * const paintings = await Relation.open('relations/paintings');
 * for (const hit of await paintings.search('harbour and like(#17)', { limit: 10 })) {
 *   console.log(hit.id, hit.distance, hit.record.Title);
 * }
 */
export class Relation {
  readonly #session: Session;

  private constructor(session: Session) {
    this.#session = session;
    abandoned.register(this, session);
  }

  /** Opens the relation at that path, or else of that name in one of the folders of `QDDBDIRS`. */
  static async open(name: string, options: OpenOptions = {}): Promise<Relation> {
    await loadHashing();
    const session = new Session(
      locateRelation(name),
      options.fileSystem ?? realFileSystem,
      reporterOf(options),
      options.features,
    );
    // A faulty feature is refused now, not at some later query.
    if (options.features?.length) await session.pictures();
    await session.readSchema();
    return new Relation(session);
  }

  /** Makes an empty relation with this Schema, in a new folder or in one that has none, and opens it. */
  static async create(path: string, schema: string, options: CreateOptions = {}): Promise<Relation> {
    const [{ createRelation }] = await Promise.all([import('./writing/create.js'), loadHashing()]);
    await createRelation(path, schema, options.records, options.fileSystem ?? realFileSystem, reporterOf(options));
    return Relation.open(path, options);
  }

  /** The name of its folder. */
  get name(): string {
    return basename(this.folder);
  }

  /** The absolute path of its folder. */
  get folder(): string {
    return this.#session.folder;
  }

  /** As it was at the latest call. */
  get schema(): Schema {
    return this.#session.schema;
  }

  /** The records that a query finds, in order. An empty query finds all. */
  search(query = '', options: SearchOptions = {}): Promise<Hit[]> {
    return this.#ask(query, options, (answer) => answer.hits());
  }

  /** As `search`, one hit at a time, for results too large to hold. */
  stream(query = '', options: SearchOptions = {}): AsyncIterable<Hit> {
    return streamQuery(this.#session, query, options);
  }

  /** Hits, their total and facets in one go, as a page of results needs them. */
  page(query = '', options: PageOptions = {}): Promise<Page> {
    return this.#ask(query, options, async (answer) => {
      const facets: [string, FacetValue[]][] = [];
      for (const name of options.facets ?? []) facets.push([name, await answer.facet(name, options.facetLimit)]);
      const ranked = answer.matches.distances !== undefined;
      const page = { total: answer.total, ranked, hits: await answer.hits(), facets: Object.fromEntries(facets) };
      return options.highlight ? { ...page, highlights: await answer.highlights(page.hits) } : page;
    });
  }

  /** How many records a query holds for. It reads none of them. */
  count(query = '', inputs: QueryInputs = {}): Promise<number> {
    return this.#ask(query, inputs, (answer) => answer.total);
  }

  /** The numbers of the hits that `search` would give, to combine with others or to `read`. */
  keys(query = '', options: SearchOptions = {}): Promise<KeyList> {
    return this.#ask(query, options, (answer) => answer.keys());
  }

  /** The records of a key list, in its order, passing over those that are no longer there. */
  read(keys: KeyList): AsyncIterable<Hit> {
    return streamKeys(this.#session, keys);
  }

  /** The record of that number, if there is one. */
  get(id: number): Promise<StoredRecord | undefined> {
    return this.#session.read((snapshot) => {
      const slot = snapshot.slotOf(id);
      return slot === undefined ? undefined : snapshot.read(slot);
    });
  }

  /** The values of an attribute among a query's records, the most frequent first. */
  facet(
    query: string,
    attribute: string,
    options: QueryInputs & { readonly limit?: number } = {},
  ): Promise<FacetValue[]> {
    return this.#ask(query, { ...options, limit: 0 }, (answer) => answer.facet(attribute, options.limit));
  }

  /** Runs a query, and gives its plan with the size of each key list. */
  explain(query: string, inputs: QueryInputs = {}): Promise<PlanStep> {
    return this.#session.read((snapshot) => Answer.explain(query, this.#session.surroundings(snapshot), inputs));
  }

  /** Records whose pictures are spread over the collection, the most typical first: somewhere to start a search. */
  async sample(options: SampleOptions = {}): Promise<KeyList> {
    return (await import('./pictures/upkeep.js')).sample(this.#session, options);
  }

  /**
   * Groups of pictures that are copies of each other, though resized, recompressed, turned, mirrored, slightly
   * cropped or brightened. Groups and their members are in the order of the record numbers.
   */
  async duplicates(options: DuplicatesOptions = {}): Promise<Duplicate[][]> {
    return (await import('./pictures/duplicates.js')).duplicates(this.#session, options);
  }

  /** The file of each of a record's pictures, in the order that `like(#17.2)` counts; undefined where it is missing. */
  picturePaths(record: StoredRecord): (string | undefined)[] {
    return picturePaths(this.folder, this.schema, record.values);
  }

  /** @internal Each of a record's pictures, with its regions. */
  async pictures(record: StoredRecord): Promise<ShownPicture[]> {
    return (await import('./pictures/shown.js')).shownPictures(this.folder, this.schema, record);
  }

  /** A small copy of one of a record's pictures. It is drawn once, and kept with the derived files. */
  async thumbnail(record: StoredRecord, options: RecordThumbnailOptions = {}): Promise<Thumbnail> {
    return (await import('./pictures/shown.js')).thumbnailOf(this.#session, record, options);
  }

  /** Keeps a picture file in the relation's `uploads/`, under a name like this one. Gives the path for a record. */
  async storePicture(content: Uint8Array, name: string): Promise<string> {
    return (await import('./writing/store-picture.js')).storePicture(this.#session, content, name);
  }

  /** The features that a query can name, your own included. */
  async features(): Promise<FeatureDescription[]> {
    return this.#session.readPictures((await import('./pictures/info.js')).describeFeatures);
  }

  /**
   * The numbers that describe each picture and region of a record, or the content of a picture file.
   * Without names, of the features that the relation keeps. Their meaning may change with a feature's version.
   */
  async featureData(subject: number | Uint8Array, names?: readonly string[]): Promise<FeatureData[]> {
    const { featureData } = await import('./pictures/data.js');
    return this.#session.readPictures((index, snapshot) => featureData(index, snapshot, subject, names));
  }

  /**
   * The values that name a missing file, each with its mended form if a file with the content that it had is in
   * one of `folders`, in the relation's folder or near where it was. It changes nothing.
   */
  async findMovedPictures(folders: readonly string[] = []): Promise<MissingPicture[]> {
    const { findMovedPictures } = await import('../pictures/moved-pictures.js');
    return this.#session.readPictures((index, snapshot) => findMovedPictures(index, snapshot, folders));
  }

  /**
   * Checks a record, fills in its defaults and stores it durably. Gives its number.
   *
   * @example
   * const id = await paintings.add({ Title: 'Dusk', Subject: ['sea', 'boat'] });
   */
  add(record: RecordInput, options: WriteOptions = {}): Promise<number> {
    return this.#write((batch) => this.#confined(batch, undefined, options, () => batch.add(record)));
  }

  /** Replaces the attributes that are named; null removes one. All other lines, comments too, stay as they are. */
  async change(id: number, changes: RecordInput, options: ChangeOptions & WriteOptions = {}): Promise<void> {
    await this.#write((batch) =>
      this.#confined(batch, id, options, () => batch.change(id, changes, options).then(() => id)),
    );
  }

  /** Its number is not used again. */
  delete(id: number, options?: ChangeOptions): Promise<void> {
    return this.#write((batch) => batch.delete(id, options));
  }

  /**
   * Adds all the records of a text in the record format, comments included, or none. Gives their numbers, which are
   * fresh whatever the `%0` lines say. The error's `problems` have their lines in the text.
   */
  addText(text: string): Promise<number[]> {
    return this.#write(async (batch) => (await import('./writing/enter-text.js')).addText(batch, text));
  }

  /**
   * Changes every record that a query finds, or none, by the assignments that `qdb set` takes.
   *
   * @example
   * await paintings.changeAll('Room=4', ['Room=5', 'Subject+=on loan']);
   */
  async changeAll(query: string, assignments: readonly string[], options: BatchOptions = {}): Promise<BatchReport> {
    return (await import('./writing/by-query.js')).changeAll(this.#session, query, assignments, options);
  }

  /** Deletes every record that a query finds, or none. */
  async deleteAll(query: string, options: BatchOptions = {}): Promise<BatchReport> {
    return (await import('./writing/by-query.js')).deleteAll(this.#session, query, options);
  }

  /** @internal Adds the record that `Name=value` arguments describe. */
  addAssigned(assignments: readonly string[]): Promise<number> {
    return this.#write(async (batch) => (await import('./writing/by-query.js')).addAssigned(batch, assignments));
  }

  /** @internal Stores what came back from an editor. */
  saveDraft(draft: Draft): Promise<Outcome> {
    return this.#write(async (batch) => (await import('./writing/enter-text.js')).saveDraft(batch, draft));
  }

  /** @internal Mends the paths for which `findMovedPictures` has found a file. */
  relink(missing: readonly MissingPicture[]): Promise<Relinked[]> {
    return this.#write(async (batch) => (await import('./writing/relink.js')).relink(batch, missing));
  }

  /**
   * Makes a batch of changes: all of them once the function has returned, or none if it throws. Other writers
   * wait meanwhile, and queries see the relation as it was before.
   *
   * @example
   * await paintings.transaction(async (batch) => {
   *   for (const { id } of await paintings.search('Room=4')) await batch.change(id, { Room: 5 });
   * });
   */
  async transaction<Result>(task: (batch: Transaction) => Promise<Result> | Result): Promise<Result> {
    const { transact } = await import('./writing/write.js');
    return transact(this.#session, task);
  }

  /** Merges `Changes/` and `Additions/` into `Stable`, and leaves the index fresh. Gives how many files it merged. */
  async stabilize(options: StabilizeOptions = {}): Promise<number> {
    const { stabilize } = await import('./writing/write.js');
    await (await import('./git/missing-driver.js')).warnOfMissingDriver(this.#session);
    return stabilize(this.#session, options);
  }

  /**
   * Replaces the Schema with this text and rewrites the records to suit it, all or nothing. It refuses to lose a
   * value that `drop` does not name.
   *
   * @example
   * await paintings.changeSchema(newSchemaText, { rename: { Painter: 'Contributor.Name' } });
   */
  async changeSchema(schema: string, options: ChangeSchemaOptions = {}): Promise<SchemaChange> {
    return (await import('./writing/change-schema.js')).changeSchema(this.#session, schema, options);
  }

  /** The searches in the relation's file `Searches`, in its order. */
  async savedSearches(): Promise<SavedSearch[]> {
    return (await import('./saved-searches.js')).savedSearches(this.folder);
  }

  /** Adds a saved search, or replaces the one of that name. */
  async saveSearch(search: SavedSearch): Promise<void> {
    await (await import('./saved-searches.js')).saveSearch(this.#session, search);
  }

  async deleteSearch(name: string): Promise<void> {
    await (await import('./saved-searches.js')).deleteSearch(this.#session, name);
  }

  /** Every mistake in the text, and every picture that is missing or unreadable, with its file and line. */
  async check(): Promise<Problem[]> {
    const { checkRelation } = await import('./check.js');
    await (await import('./git/missing-driver.js')).warnOfMissingDriver(this.#session);
    return this.#session.read((snapshot) => checkRelation(this.#session, snapshot));
  }

  /** Brings all that is derived up to date, and mends what is damaged. Queries do as much as they need by themselves. */
  async index({ full, memory, neighbors }: IndexOptions = {}): Promise<void> {
    await this.#session.read((snapshot) => snapshot.verify(), { rebuild: full ? 'all' : 'keys', memory });
    if (neighbors === undefined && !this.schema.all.some(({ type }) => type === 'image')) return;
    await (await import('./pictures/upkeep.js')).indexPictures(this.#session, { full, memory, neighbors });
  }

  /** Reads all of `Stable` again, whatever its times say, and rewrites the table of record positions. */
  async rebuildKeys(): Promise<void> {
    await this.#session.read(() => undefined, { rebuild: 'keys' });
  }

  info(): Promise<RelationInfo> {
    return this.#session.read((snapshot) => describeRelation(this.#session, snapshot));
  }

  /** A derived table as lines of text, for people to read: its columns may change between versions. */
  async *dump(what: string): AsyncIterable<string> {
    const { dumpTable } = await import('./dump.js');
    yield* dumpTable(this.#session, what);
  }

  /** @internal Runs a batch with its checks, and stores nothing. */
  async rehearse(task: (batch: Transaction) => Promise<void>): Promise<void> {
    await (await import('./writing/by-query.js')).rehearse(this.#session, task);
  }

  /** @internal Runs `task` on the text as it is now, to bring a copy of the records up to date. */
  async follow(task: (text: Following) => void): Promise<void> {
    const { Following } = await import('./following.js');
    await this.#session.read((snapshot) => task(new Following(snapshot, this.#session.cache)));
  }

  /** Closes its files. A later call opens them again. */
  close(): void {
    this.#session.close();
  }

  /** A batch of our own, which can simply run again if a hand edit gets in its way. */
  async #write<Result>(task: (batch: Batch) => Promise<Result>): Promise<Result> {
    const { transact } = await import('./writing/write.js');
    return transact(this.#session, task, true);
  }

  async #confined(batch: Transaction, id: number | undefined, options: WriteOptions, write: () => Promise<number>) {
    if (!options.confinePaths) return write();
    return (await import('./writing/confined-paths.js')).withConfinedPaths(this.folder, batch, id, write);
  }

  #ask<Result>(query: string, options: SearchOptions, use: (answer: Answer) => Result | Promise<Result>) {
    const session = this.#session;
    return session.read(async (snapshot) => use(await Answer.to(query, session.surroundings(snapshot), options)));
  }
}
