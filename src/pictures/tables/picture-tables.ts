import { NO_BYTES, utf8Bytes, utf8Text } from '../../base/bytes.js';
import { uniqueName } from '../../base/unique-name.js';
import type { Cache } from '../../reading/cache.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { FileReplaced } from '../../reading/storage.js';
import { DamagedFile } from '../../reading/table-file.js';
import { BUILT_IN_FEATURES } from '../features/catalog.js';
import { FileTable } from './file-table.js';
import { KeyedTable } from './keyed-table.js';
import { Links } from './links.js';

/** The names in the cache. docs/picture-tables.md gives the layout. */
export const PICTURE_NAMES = {
  epoch: `${CACHE_NAMES.pictures}/epoch`,
  files: `${CACHE_NAMES.pictures}/files`,
  vectors: `${CACHE_NAMES.pictures}/vectors`,
  links: `${CACHE_NAMES.pictures}/links`,
  details: `${CACHE_NAMES.pictures}/details`,
  neighbors: `${CACHE_NAMES.pictures}/neighbors`,
  turns: `${CACHE_NAMES.pictures}/turns`,
} as const;

export interface Versioned {
  readonly name: string;
  readonly version: number | string;
}

/** Capitals are escaped for disks that are blind to case, and a star or a last dot because Windows takes neither. */
export function tableName({ name, version }: Versioned): string {
  const escaped = (sign: string) => (sign.length > 1 ? sign : `%${sign.charCodeAt(0).toString(16).toUpperCase()}`);
  return `${name}@${encodeURIComponent(version).replace(/%..|[A-Z*]|\.$/g, escaped)}`;
}

const vectorsFolder = (feature: Versioned) => `${PICTURE_NAMES.vectors}/${tableName(feature)}`;

/** The picture files of one cache. */
export class PictureTables {
  readonly #tables = new Map<string, KeyedTable>();
  readonly #links = new Map<string, Links>();
  #files: FileTable | undefined;
  #epoch = '';

  constructor(readonly cache: Cache) {}

  get files(): FileTable {
    this.#files ??= new FileTable(this.cache, PICTURE_NAMES.files);
    return this.#files;
  }

  vectors(feature: Versioned): KeyedTable {
    return this.table(vectorsFolder(feature));
  }

  table(folder: string): KeyedTable {
    if (!this.#tables.has(folder)) {
      const withSummaries = BUILT_IN_FEATURES.some((feature) => vectorsFolder(feature) === folder);
      this.#tables.set(folder, new KeyedTable(this.cache, folder, { withSummaries }));
    }
    return this.#tables.get(folder)!;
  }

  links(name: string, readRecords: () => ArrayLike<number>): Links {
    const links =
      this.#links.get(name) ?? new Links(this.cache, `${PICTURE_NAMES.links}/${name}`, this.#epoch, readRecords);
    this.#links.set(name, links);
    return links;
  }

  /** Forgets the links that a state of the relation does not use. */
  retainLinks(isUsed: (name: string) => boolean): void {
    for (const name of this.#links.keys()) if (!isUsed(name)) this.#links.delete(name);
  }

  /** Takes in what other processes have done. */
  refresh(): void {
    const epoch = utf8Text(this.cache.storage.readFile(this.cache.path(PICTURE_NAMES.epoch)) ?? NO_BYTES);
    if (epoch !== this.#epoch) this.retainLinks(() => false);
    this.#epoch = epoch;
    for (const table of this.#all()) table.refresh();
  }

  /** Voids all links but these, in every process: some path has come to mean other content. */
  startEpoch(survivors: readonly Links[]): void {
    const epoch = uniqueName();
    this.cache.write(PICTURE_NAMES.epoch, [utf8Bytes(epoch)]);
    for (const links of survivors) links.moveTo(epoch);
  }

  /** Vectors first: the file table then never vouches for work that a crash has lost. */
  save(): void {
    for (const table of this.#all()) table.save();
  }

  /** Gets over an error that says that one of these files is damaged or was replaced, and tells whether it was one. */
  recover(error: unknown): boolean {
    if (!(error instanceof DamagedFile || error instanceof FileReplaced)) return false;
    const path = error instanceof DamagedFile ? this.cache.path(error.file) : error.path;
    if (!path.startsWith(this.cache.path(`${CACHE_NAMES.pictures}/`))) return false;
    if (error instanceof DamagedFile) this.cache.remove(error.file);
    for (const table of this.#all()) if (path.startsWith(this.cache.path(`${table.folder}/`))) table.forgetChunks();
    this.retainLinks(() => false);
    return true;
  }

  #all(): KeyedTable[] {
    return [...this.#tables.values(), ...(this.#files ? [this.#files.rows] : [])];
  }
}
