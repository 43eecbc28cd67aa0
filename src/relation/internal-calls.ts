import { realpathSync } from 'node:fs';
import type { Origin } from '../history/operation.js';
import type { Thumbnail } from '../pictures/thumbnails.js';
import type { Zoomable } from '../pictures/zoom/zoomable.js';
import type { MatchedKeys, SearchOptions } from '../query/answer.js';
import type { Draft } from '../records/drafts/draft.js';
import type { StoredRecord } from '../records/stored-record.js';
import { hasType } from '../schema/schema.js';
import type { ChangeFeed } from './change-feed.js';
import type { RecordFile } from './files/record-files.js';
import type { Form, Obstacle, SavedForm } from './forms/form.js';
import type { EarlierText } from './history/look-ups.js';
import type { ColumnOptions, LinkedColumns } from './linked-columns.js';
import type { Numbering } from './numbering.js';
import type { DuplicateCalls } from './pictures/duplicate-calls.js';
import type { BrokenLink } from './pictures/relink.js';
import type { ShownPicture, ThumbnailOptions } from './pictures/shown.js';
import type { ZoomSource, ZoomView } from './pictures/zoom.js';
import type { SiteCopy } from './published/site-copy.js';
import { ReadingCalls } from './reading-calls.js';
import type { Session } from './session.js';
import type { ChangeSummary } from './writing/change-set.js';
import type { Inspection } from './writing/inspection.js';
import type { OwnTransaction } from './writing/transaction.js';
import type { WriteMode } from './writing/write.js';

export { INTERNAL } from './reading-calls.js';

/** What qdb's own faces need beyond the public `Relation`. Each call loads its code when it is first made. */
export class InternalCalls extends ReadingCalls {
  readonly #session: Session;

  constructor(session: Session) {
    super(session);
    this.#session = session;
  }

  get isPublic(): boolean {
    return this.#session.isPublic;
  }

  /** False in the public view, and for a server's visitor once the relation has anything private. */
  showsAll(): Promise<boolean> {
    return this.#session.showsAll();
  }

  realFolder(folder: string): string {
    return realpathSync.native(folder);
  }

  async pictures(records: readonly StoredRecord[]): Promise<ShownPicture[][]> {
    if (!hasType(this.#session.schema, 'image')) return records.map(() => []);
    const { shownPictures } = await import('./pictures/shown.js');
    return records.map((record) => shownPictures(this.#session, record));
  }

  async keptBack(ids: readonly number[]): Promise<number[]> {
    if (this.#session.schema.definition.public === undefined) return [];
    return (await import('./public/shown-records.js')).keptBack(this.#session, ids);
  }

  /** As the public `keys`, with which picture matched in each hit. */
  matchedKeys(query: string | undefined, options: SearchOptions): Promise<MatchedKeys> {
    return this.#session.ask(query ?? '', options, (answer) => answer.matchedKeys());
  }

  /** The columns of these names, or else all, for hits of the latest query. A name may reach through links. */
  async columns(names: readonly string[] | undefined, options: ColumnOptions = {}): Promise<LinkedColumns> {
    const { schema, reporter } = this.#session;
    const { linkedColumns } = await import('./linked-columns.js');
    return linkedColumns(await this.links(), schema, names, options, (message) => reporter.warn(message));
  }

  /** Adds the record that `Name=value` arguments describe. */
  async addAssigned(words: readonly string[]): Promise<number> {
    return (await import('./writing/add-assigned.js')).addAssigned(this.#session, await this.withStoredPaths(words));
  }

  /** `Name=value` arguments, with each path that starts from the current folder made to start from the relation. */
  async withStoredPaths(words: readonly string[]): Promise<readonly string[]> {
    return hasType(this.#session.schema, 'image', 'file') ? (await this.#typedPaths()).inWords(words) : words;
  }

  /** As the public `addText`, for a text whose paths may start from the current folder. */
  async addTypedText(text: string): Promise<number[]> {
    return (await import('./writing/enter-text.js')).addText(this.#session, text, await this.#typedPaths());
  }

  async #typedPaths() {
    return new (await import('./writing/typed-paths.js')).TypedPaths(this.#session);
  }

  /** Stores what came back from an editor. */
  async saveDraft(draft: Draft): Promise<ChangeSummary> {
    return (await import('./writing/enter-text.js')).saveDraft(this.#session, draft);
  }

  /** A record, with what `saveForm` needs to find it again. */
  async openForm(id: number) {
    this.#session.requireOwner('A form');
    const { openForm } = await import('./forms/find-again.js');
    return this.#session.read((snapshot) => openForm(snapshot, id));
  }

  /** Stores a form, merged with what others have done since it was opened. `fileOf` says where an upload lies. */
  async saveForm(form: Form, fileOf: (key: string) => string): Promise<SavedForm | Obstacle> {
    return (await import('./forms/save-form.js')).saveForm(this.#session, form, fileOf);
  }

  /** As the public `transaction`, for a task that waits for each of its calls. */
  async write<Result>(task: (batch: OwnTransaction) => Promise<Result>, mode?: WriteMode): Promise<Result> {
    return (await import('./writing/write.js')).write(this.#session, task, mode);
  }

  /** Shows the change sets of each write that `task` makes, dry or not, to an inspection before they are saved. */
  async withInspection<Result>(inspection: Inspection, task: () => Promise<Result>): Promise<Result> {
    return (await import('./writing/inspection.js')).withInspection(this.#session, inspection, task);
  }

  /** Runs `task` on the text as it is now, to bring a copy of the records up to date. */
  async readChanges(task: (feed: ChangeFeed) => void): Promise<void> {
    const { ChangeFeed } = await import('./change-feed.js');
    return this.#session.read((snapshot) => task(new ChangeFeed(snapshot, this.#session.cache)));
  }

  /** Which numbers last, and which may yet go to another record. */
  async numbering(): Promise<Numbering> {
    this.#session.requireOwner('A sheet for editing');
    return this.#session.read((await import('./numbering.js')).numberingOf);
  }

  /** Names the user and the face in the operations from now on, in place of the `origin` that it was opened with. */
  actAs(origin: Origin): void {
    this.#session.origin = origin;
  }

  /** Runs a task that only reads, in a `Reader.round`. */
  async inRound<Result>(round: object, task: () => Promise<Result>): Promise<Result> {
    this.#session.round = round;
    try {
      return await task();
    } finally {
      this.#session.round = undefined;
    }
  }

  get origin(): Origin {
    return this.#session.origin;
  }

  /** The texts that these records had before, the latest first. They are read as they are asked for. */
  async earlierTexts(ids: Iterable<number>): Promise<Iterable<EarlierText>> {
    return (await import('./history/look-ups.js')).earlierTexts(this.#session, ids);
  }

  /** For each number, the earlier versions from which commands alone have made the record that now has it. */
  async versionsBeforeCommands(): Promise<Map<number, string[]>> {
    return (await import('./history/look-ups.js')).versionsBeforeCommands(this.#session);
  }

  /** What `relink` finds, without trying whether the records can take it. */
  async brokenLinks(folders: readonly string[]): Promise<BrokenLink[]> {
    this.#session.requireOwner('Relinking');
    return (await import('./pictures/relink.js')).brokenLinks(this.#session, folders);
  }

  /** Reads all of `Stable` again, whatever its times say, and rewrites the table of record positions. */
  rebuildKeys(): Promise<void> {
    return this.#session.read(() => undefined, { rebuild: 'keys' });
  }

  /** As the public `thumbnail`. With `mask`, it draws the mask of that region of the picture, counted from 1. */
  async thumbnail(record: StoredRecord, options: ThumbnailOptions, mask?: number): Promise<Thumbnail> {
    return (await import('./pictures/shown.js')).thumbnailOf(this.#session, record, options, mask);
  }

  /** A picture from which any part can be had at any scale. */
  async zoomable(source: ZoomSource, view: ZoomView = {}): Promise<Zoomable> {
    return (await import('./pictures/zoom.js')).zoomableOf(this.#session, source, view);
  }

  /** The means to deal with duplicates: keeping one copy, and marking pictures as different. */
  async duplicates(): Promise<DuplicateCalls> {
    return new (await import('./pictures/duplicate-calls.js')).DuplicateCalls(this.#session);
  }

  async file(record: StoredRecord, attribute: string, position: number): Promise<RecordFile> {
    const { folder, schema } = this.#session;
    return (await import('./files/record-files.js')).fileOf(folder, schema, record, attribute, position);
  }

  /** The path by which a record names a picture. One from memory is first saved in the folder `pictures/`. */
  async keepPicture(source: string | Uint8Array, name: string): Promise<string> {
    return (await import('./pictures/keep-picture.js')).keepPicture(this.#session, source, name);
  }

  /** Only of a public view: that view made afresh in memory, to be published under this name. */
  async copyForSite(name: string): Promise<SiteCopy> {
    return (await import('./published/site-copy.js')).SiteCopy.of(name, this.#session);
  }

  /** Removes the relation's own files, once no one writes to it. Pictures, and all else in its folder, stay. */
  async drop(): Promise<void> {
    return (await import('./writing/drop.js')).dropRelation(this.#session);
  }
}
