import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { unlessMissing } from '../../base/errors.js';
import type { Cache } from '../../store/cache.js';
import { uniqueName } from '../../store/file-system.js';
import { CACHE_NAMES } from '../../store/names.js';
import { DamagedFile } from '../../store/table-file.js';
import { FileTable } from './file-table.js';
import { KeyedTable } from './keyed-table.js';
import { Links } from './links.js';

/** The names in the cache. docs/picture-tables.md gives the layout. */
export const PICTURE_NAMES = {
  epoch: join(CACHE_NAMES.pictures, 'epoch'),
  files: join(CACHE_NAMES.pictures, 'files'),
  vectors: join(CACHE_NAMES.pictures, 'vectors'),
  links: join(CACHE_NAMES.pictures, 'links'),
  neighbors: join(CACHE_NAMES.pictures, 'neighbors'),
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

/** The picture files of one cache, open. */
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
    return this.table(join(PICTURE_NAMES.vectors, tableName(feature)));
  }

  table(folder: string): KeyedTable {
    let table = this.#tables.get(folder);
    if (!table) {
      table = new KeyedTable(this.cache, folder);
      this.#tables.set(folder, table);
    }
    return table;
  }

  links(name: string, readRecords: () => ArrayLike<number>): Links {
    const links =
      this.#links.get(name) ?? new Links(this.cache, join(PICTURE_NAMES.links, name), this.#epoch, readRecords);
    this.#links.set(name, links);
    return links;
  }

  /** Closes the links that a state of the relation does not use. */
  retainLinks(isUsed: (name: string) => boolean): void {
    for (const [name, links] of this.#links) {
      if (isUsed(name)) continue;
      links.close();
      this.#links.delete(name);
    }
  }

  /** Takes in what other processes have done. */
  refresh(): void {
    const epoch = unlessMissing(() => readFileSync(this.cache.path(PICTURE_NAMES.epoch), 'utf8')) ?? '';
    if (epoch !== this.#epoch) this.retainLinks(() => false);
    this.#epoch = epoch;
    for (const table of this.#open()) table.refresh();
  }

  /** Voids all links but these, in every process: some path has come to mean other content. */
  startEpoch(survivors: readonly Links[]): void {
    const epoch = uniqueName();
    this.cache.write(PICTURE_NAMES.epoch, [Buffer.from(epoch)]);
    for (const links of survivors) links.moveTo(epoch);
  }

  /** Vectors first: the file table then never vouches for work that a crash has lost. */
  save(): void {
    for (const table of this.#open()) table.save();
  }

  /** Removes the file that an error calls damaged, if it is one of these. */
  discardDamaged(error: unknown): boolean {
    if (!(error instanceof DamagedFile && error.path.startsWith(this.cache.path(CACHE_NAMES.pictures) + sep)))
      return false;
    this.cache.remove(relative(this.cache.folder, error.path));
    this.retainLinks(() => false);
    return true;
  }

  close(): void {
    this.retainLinks(() => false);
    for (const table of this.#open()) table.close();
    this.#tables.clear();
    this.#files = undefined;
  }

  #open(): KeyedTable[] {
    return [...this.#tables.values(), ...(this.#files ? [this.#files.rows] : [])];
  }
}
