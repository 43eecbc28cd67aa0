import { NO_BYTES, utf8Bytes, utf8Text } from '../../base/bytes.js';
import { QdbError } from '../../base/errors.js';
import { loadHashing } from '../../base/hashing.js';
import type { Reporter } from '../../base/reporter.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { StableKeys } from '../../keywords/stable-keys.js';
import { NO_TOOLS, type PictureTools } from '../../pictures/picture-tools.js';
import type { Resolver } from '../../query/context.js';
import { Reader } from '../../query/reader.js';
import { MemoryCache } from '../../reading/memory-storage.js';
import { CACHE_NAMES, NAMES } from '../../reading/names.js';
import { type FetchPiece, SiteStorage } from '../../reading/site-storage.js';
import type { TextFile } from '../../reading/text-file.js';
import { hasType } from '../../schema/schema.js';
import { loadDateGrammar } from './date-grammar.js';
import { cacheFolder, type Directory, type Edition, FIXED_STAMP, RECORDS } from './edition.js';
import { PiecedText, RecordPieces } from './record-pieces.js';

/** A relation of a published site. Its folder is its name. */
export class SiteReader extends Reader {
  readonly records: RecordPieces;

  constructor(
    name: string,
    readonly directory: Directory,
    fetchPiece: FetchPiece,
    reporter: Reporter,
  ) {
    const storage = new SiteStorage(directory.tables, fetchPiece);
    storage.write(`${name}/${NAMES.schema}`, utf8Bytes(directory.schema), FIXED_STAMP);
    storage.write(`${name}/${NAMES.stable}`, NO_BYTES, FIXED_STAMP);
    super(name, new MemoryCache(cacheFolder(name), storage), reporter);
    storage.expect(this.cache.path(CACHE_NAMES.keys), ['live', 'ids', 'slotsById']);
    storage.expect(this.cache.path(RECORDS.name), ['groups', 'hashes']);
    this.records = new RecordPieces(name, this.cache, fetchPiece);
  }

  openText(file: TextFile, keys: StableKeys): PiecedText {
    return new PiecedText(file, keys, this.records);
  }

  override async pictureTools(): Promise<PictureTools> {
    const { analysed, features } = this.directory;
    const refuse = async (): Promise<never> => {
      const kept = `Ask by a whole picture or a region of the catalog, and by the features ${analysed.join(', ')}`;
      throw new QdbError('usage', `A published site cannot analyse pictures. ${kept}.`);
    };
    const describeSentence = async (): Promise<never> => {
      throw new QdbError(
        'usage',
        'A published site cannot run the model that shows: needs. Search by words or by like().',
      );
    };
    const learnedFeatures = features.map((feature) => ({ ...feature, side: 0, describe: refuse, describeSentence }));
    return { ...NO_TOOLS, learnedFeatures, analysis: refuse };
  }
}

/** The relations of one edition, each opened once. */
export class SiteReaders implements Resolver {
  readonly #opened = new Map<string, Promise<SiteReader>>();

  constructor(
    private readonly edition: Edition,
    private readonly reporter: Reporter,
  ) {}

  get names(): string[] {
    return Object.keys(this.edition.relations);
  }

  get(name: string): Promise<SiteReader> {
    if (!this.#opened.has(name)) {
      const opening = this.#read(name);
      opening.catch(() => this.#opened.delete(name));
      this.#opened.set(name, opening);
    }
    return this.#opened.get(name)!;
  }

  open({ directory }: SiteReader, path: string): Promise<SiteReader> | undefined {
    const name = new Map(directory.targets).get(path);
    return name === undefined ? undefined : this.get(name);
  }

  neighbours({ directory }: SiteReader): readonly string[] {
    return directory.neighbours;
  }

  async #read(name: string): Promise<SiteReader> {
    if (!this.names.includes(name)) {
      throw new QdbError('not-found', `There is no relation ${quoted(name)} here.${didYouMean(name, this.names)}`);
    }
    const fetchPiece = (path: string) =>
      this.edition.fetchPiece(path).catch((cause) => {
        throw new QdbError(cause.isReplaced ? 'conflict' : 'io', cause.message, { cause });
      });
    const [bytes] = await Promise.all([fetchPiece(this.edition.relations[name]!), loadHashing()]);
    const reader = new SiteReader(name, JSON.parse(utf8Text(bytes)), fetchPiece, this.reporter);
    reader.related = this;
    await reader.readSchema();
    // A hit's dates are read after its query has ended, when nothing can be waited for.
    if (hasType(reader.schema, 'date')) await loadDateGrammar();
    return reader;
  }
}
