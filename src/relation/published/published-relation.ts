import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { valuesAt } from '../../records/values.js';
import type { RecordFile } from '../files/record-files.js';
import { describePictures, type ShownPicture } from '../pictures/shown-picture.js';
import { INTERNAL, ReadingCalls } from '../reading-calls.js';
import { ReadingRelation } from '../reading-relation.js';
import type { RecordFiles } from './edition.js';
import type { SiteReader } from './site-reader.js';

export { SiteReaders } from './site-reader.js';

class SiteCalls extends ReadingCalls {
  constructor(private readonly site: SiteReader) {
    super(site);
  }

  get prepared(): unknown {
    return this.site.directory.prepared;
  }

  /** Only of a record that has been read. */
  filesOf(id: number): RecordFiles {
    return this.site.records.get(id)?.[2] ?? {};
  }

  async keptBack(): Promise<number[]> {
    return [];
  }

  async pictures(records: readonly StoredRecord[]): Promise<ShownPicture[][]> {
    return records.map(({ id, values }) =>
      describePictures(this.site.schema, values, (at) => {
        const { large, laterPages, tiles } = this.filesOf(id).pictures?.[at] ?? {};
        const tiled = tiles && { tiles: [tiles, ...(laterPages ?? []).map((page) => page?.tiles)] };
        return large ? { version: large, ...tiled, ...(laterPages && { pages: laterPages.length + 1 }) } : undefined;
      }),
    );
  }

  async file({ id, values }: StoredRecord, attribute: string, position: number): Promise<RecordFile> {
    const name = valuesAt(values, this.site.schema.find(attribute)[0]!)[position - 1];
    const found = this.filesOf(id).documents?.find((one) => one.name === name);
    if (found) return found;
    throw new QdbError('not-found', `Record ${id}: ${quoted(name ?? attribute)} is not published.`);
  }

  realFolder(folder: string): string {
    return folder;
  }
}

/** A relation of a published site. It can only be read. */
export class PublishedRelation extends ReadingRelation {
  readonly #reader: SiteReader;

  constructor(reader: SiteReader) {
    super(reader);
    this.#reader = reader;
  }

  get [INTERNAL](): SiteCalls {
    return new SiteCalls(this.#reader);
  }

  get name(): string {
    return this.folder;
  }

  /** The relation that a link leads to. */
  async target(link: string): Promise<PublishedRelation> {
    return new PublishedRelation(await (await import('../link-targets.js')).targetReader(this.#reader, link));
  }
}
