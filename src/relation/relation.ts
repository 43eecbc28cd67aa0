import { basename } from 'node:path';
import type { Problem } from '../base/errors.js';
import type { Thumbnail } from '../pictures/thumbnails.js';
import type { QueryInputs } from '../query/context.js';
import type { SpellingGroup } from '../query/spellings/spellings.js';
import type { RecordInput } from '../records/input.js';
import type { StoredRecord } from '../records/stored-record.js';
import type { AmongOptions } from './cleaning/alike-values.js';
import type { CombineReport } from './cleaning/combine.js';
import type { ReplaceOptions } from './cleaning/replace.js';
import type { RespellOptions } from './cleaning/respell.js';
import type { AttachOptions, AttachReport } from './files/attach.js';
import type { Difference } from './history/differences.js';
import type { ForgetOptions, ForgetReport } from './history/forget.js';
import type { DeletedRecord, DiffOptions, LoggedOperation, LogOptions } from './history/log.js';
import type { UndoOptions, UndoReport } from './history/undo.js';
import type { IndexOptions } from './indexing.js';
import { describeRelation, type RelationInfo } from './info.js';
import { InternalCalls } from './internal-calls.js';
import type { ExtractOptions, ExtractReport } from './links/extract/extract.js';
import { type OpenOptions, openSession } from './open.js';
import type { FeatureData } from './pictures/data.js';
import type { Duplicate } from './pictures/duplicates.js';
import { picturePaths } from './pictures/paths.js';
import type { BrokenLink, RelinkOptions } from './pictures/relink.js';
import type { ThumbnailOptions } from './pictures/shown.js';
import { INTERNAL } from './reading-calls.js';
import { ReadingRelation } from './reading-relation.js';
import type { SavedSearch } from './saved-searches.js';
import type { ChangeSchemaOptions, SchemaChange } from './schema-change/change-schema.js';
import type { Session } from './session.js';
import type { BatchOptions, BatchReport } from './writing/by-query.js';
import type { StabilizeOptions } from './writing/saving/save.js';
import type { ChangeOptions, Transaction } from './writing/transaction.js';
import type { WriteOptions } from './writing/write.js';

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
export class Relation extends ReadingRelation {
  readonly #session: Session;

  private constructor(session: Session) {
    super(session);
    this.#session = session;
  }

  /** @internal */
  get [INTERNAL](): InternalCalls {
    return new InternalCalls(this.#session);
  }

  /** Opens the relation at that path, or else of that name in one of the folders of `QDDBDIRS`. */
  static async open(name: string, options: OpenOptions = {}): Promise<Relation> {
    return new Relation(await openSession(name, options));
  }

  /** Makes an empty relation with this Schema, in a new folder or in one that has none, and opens it. */
  static async create(path: string, schema: string, options: OpenOptions = {}): Promise<Relation> {
    await (await import('./writing/create.js')).createRelation(path, schema, options);
    return Relation.open(path, options);
  }

  /** The name of its folder. */
  get name(): string {
    return basename(this.folder);
  }

  /** The relation that a link leads to, in the same view as this one. It is closed with this one. */
  async target(link: string): Promise<Relation> {
    return new Relation(await (await import('./link-targets.js')).targetReader(this.#session, link));
  }

  /**
   * Groups of a query's pictures that are copies of each other, though resized, recompressed, turned, mirrored,
   * slightly cropped or brightened. Groups and their members are in the order of the record numbers.
   */
  async duplicates(query = '', inputs: QueryInputs = {}): Promise<Duplicate[][]> {
    return (await import('./pictures/duplicates.js')).duplicates(this.#session, query, inputs);
  }

  /** The file of each of a record's pictures, in the order that `like(#17.2)` counts; undefined where it is missing. */
  picturePaths(record: StoredRecord): (string | undefined)[] {
    return picturePaths(this.folder, this.schema, record.values);
  }

  /** A small copy of one of a record's pictures. It is drawn once, and kept with the derived files. */
  async thumbnail(record: StoredRecord, options: ThumbnailOptions = {}): Promise<Thumbnail> {
    return (await import('./pictures/shown.js')).thumbnailOf(this.#session, record, options);
  }

  /** Keeps a picture file in the relation's `uploads/`, under a name like this one. Gives the path for a record. */
  async storePicture(content: Uint8Array, name: string): Promise<string> {
    return (await import('./pictures/store-picture.js')).storePicture(this.#session, content, name);
  }

  /**
   * The numbers that describe each picture and region of a record, or the content of a picture file.
   * Without names, of the features that the relation keeps. Their meaning may change with a feature's version.
   */
  async featureData(subject: number | Uint8Array, names?: readonly string[]): Promise<FeatureData[]> {
    const { featureData } = await import('./pictures/data.js');
    return this.#session.readPictures((index, snapshot) => featureData(index, snapshot, subject, names));
  }

  /** Looks for missing pictures, masks and files by the content that they had when last read, and mends their paths. */
  async relink(options: RelinkOptions = {}): Promise<BrokenLink[]> {
    this.#session.requireOwner('Relinking');
    return (await import('./pictures/relink.js')).relink(this.#session, options);
  }

  /** Gives each record the files or pictures under a folder whose names start with its number, all in one operation. */
  async attach(attribute: string, folder: string, options: AttachOptions = {}): Promise<AttachReport> {
    return (await import('./files/attach.js')).attach(this.#session, attribute, folder, options);
  }

  /**
   * Checks a record, fills in its defaults and stores it durably. Gives its number.
   *
   * @example
   * const id = await paintings.add({ Title: 'Dusk', Subject: ['sea', 'boat'] });
   */
  async add(record: RecordInput, options: WriteOptions = {}): Promise<number> {
    return this[INTERNAL].write((batch) => batch.add(record), { confinePaths: options.confinePaths });
  }

  /** Replaces the attributes that are named; null removes one. All other lines, comments too, stay as they are. */
  async change(id: number, changes: RecordInput, options: ChangeOptions & WriteOptions = {}): Promise<void> {
    return this[INTERNAL].write((batch) => batch.change(id, changes, options), { confinePaths: options.confinePaths });
  }

  /** Its number is not used again. */
  async delete(id: number, options: ChangeOptions = {}): Promise<void> {
    return this[INTERNAL].write((batch) => batch.delete(id, options));
  }

  /**
   * Adds all the records of a text in the record format, comments included, or none. Gives their numbers, which are
   * fresh whatever the `%0` lines say. The error's `problems` have their lines in the text.
   */
  async addText(text: string): Promise<number[]> {
    return (await import('./writing/enter-text.js')).addText(this.#session, text);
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

  /**
   * Replaces text inside values, in every record that a query finds, or in none.
   *
   * @example
   * await paintings.replace('*', { in: 'Medium', find: 'color', with: 'colour' });
   */
  async replace(query: string, options: ReplaceOptions): Promise<BatchReport> {
    return (await import('./cleaning/replace.js')).replaceInValues(this.#session, query, options);
  }

  /** Makes records one. The first stays, and takes in the others' values and comments, and the links to them. */
  async combine(ids: readonly number[], options: Pick<BatchOptions, 'dryRun'> = {}): Promise<CombineReport> {
    return (await import('./cleaning/combine.js')).combine(this.#session, ids, options.dryRun);
  }

  /** The values of an attribute that are probably one, among all records or those that `query` finds. */
  async spellings(attribute: string, options: AmongOptions = {}): Promise<SpellingGroup[]> {
    return (await import('./cleaning/alike-values.js')).spellings(this.#session, attribute, options);
  }

  /**
   * Gives the values of each group the spelling of its first, in all records or in none.
   *
   * @example
   * await paintings.respell('Maker', [['Turner, J.M.W.', 'JMW Turner', 'Tuner, J.M.W.']]);
   */
  async respell(
    attribute: string,
    groups: readonly (readonly string[])[],
    options: RespellOptions = {},
  ): Promise<BatchReport> {
    return (await import('./cleaning/respell.js')).respell(this.#session, attribute, groups, options);
  }

  /** Groups of the numbers of records that agree in all these attributes, but for spelling. */
  async duplicateRecords(by: readonly string[], options: AmongOptions = {}): Promise<number[][]> {
    return (await import('./cleaning/alike-values.js')).duplicateRecords(this.#session, by, options);
  }

  /** Deletes every record that a query finds, or none. */
  async deleteAll(query: string, options: BatchOptions = {}): Promise<BatchReport> {
    return (await import('./writing/by-query.js')).deleteAll(this.#session, query, options);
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
    const { lendBatch } = await import('./writing/transaction.js');
    return this[INTERNAL].write((batch) => lendBatch(batch, task), { runsOnce: true });
  }

  /** Merges `Changes/` and `Additions/` into `Stable`, and leaves the index fresh. Gives how many files it merged. */
  async stabilize(options: StabilizeOptions = {}): Promise<number> {
    return (await import('./writing/stabilize.js')).stabilize(this.#session, options);
  }

  /**
   * Replaces the Schema with this text and rewrites the records to suit it, all or nothing. It refuses to lose a
   * value that `drop` does not name.
   *
   * @example
   * await paintings.changeSchema(newSchemaText, { rename: { Painter: 'Contributor.Name' } });
   */
  async changeSchema(schema: string, options: ChangeSchemaOptions = {}): Promise<SchemaChange> {
    return (await import('./schema-change/change-schema.js')).changeSchema(this.#session, schema, options);
  }

  /**
   * Moves the names in an attribute, or a whole group, into a relation of their own and links to that, all or nothing.
   *
   * @example
   * await works.extract('Maker', { into: 'people' });
   */
  async extract(attribute: string, options: ExtractOptions): Promise<ExtractReport> {
    return (await import('./links/extract/extract.js')).extract(this.#session, attribute, options);
  }

  /**
   * The operations in the history, the newest first. With a query, those that touched the records that it finds or
   * would have found before they were deleted, each with what it changed in them.
   */
  async log(query = '', options: LogOptions = {}): Promise<LoggedOperation[]> {
    return (await import('./history/log.js')).log(this.#session, query, options);
  }

  /** What has changed, by default in the last operation: the Schema first, then the records by number. */
  async *diff(options: DiffOptions = {}): AsyncIterable<Difference> {
    yield* (await import('./history/log.js')).diff(this.#session, options);
  }

  /**
   * Takes back an operation and keeps later work. If that changed the same value, it is a `conflict` and nothing is
   * changed. Without a number it takes back the last operation, and when repeated the one before.
   */
  async undo(operation?: number, options: UndoOptions = {}): Promise<UndoReport> {
    return (await import('./history/undo.js')).undo(this.#session, operation ?? 'undo', options);
  }

  /** Takes back the last undo. */
  async redo(options: UndoOptions = {}): Promise<UndoReport> {
    return (await import('./history/undo.js')).undo(this.#session, 'redo', options);
  }

  /** The records that `restore` can bring back, the last deleted first. */
  async deletedRecords(options: Pick<LogOptions, 'limit'> = {}): Promise<DeletedRecord[]> {
    return (await import('./history/log.js')).deletedRecords(this.#session, options);
  }

  /** Brings back one deleted record. Gives its number, which is a fresh one only if another record has taken its own. */
  async restore(id: number): Promise<number> {
    return (await import('./history/undo.js')).restore(this.#session, id);
  }

  /** Erases a part of the history for good. */
  async forget(options: ForgetOptions): Promise<ForgetReport> {
    return (await import('./history/forget.js')).forget(this.#session, options);
  }

  /** The searches in the relation's file `Searches`, in its order. The public view has none. */
  async savedSearches(): Promise<SavedSearch[]> {
    return this.#session.isPublic ? [] : (await import('./saved-searches.js')).savedSearches(this.folder);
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
    this.#session.requireOwner('A check');
    return (await import('./check.js')).checkRelation(this.#session);
  }

  /** Brings all that is derived up to date, and mends what is damaged. Queries do as much as they need by themselves. */
  async index(options: IndexOptions = {}): Promise<void> {
    this.#session.requireOwner('Indexing');
    return (await import('./indexing.js')).indexRelation(this.#session, options);
  }

  async info(): Promise<RelationInfo> {
    this.#session.requireOwner('The state of its files');
    return this.#session.read((snapshot) => describeRelation(this.#session, snapshot));
  }

  /** A derived table as lines of text, for people to read: its columns may change between versions. */
  async *dump(what: string): AsyncIterable<string> {
    this.#session.requireOwner('A dump');
    yield* (await import('./dump.js')).dumpTable(this.#session, what);
  }
}
