import { unlessRefused } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import type { Cache } from '../../reading/cache.js';
import { markToWatch, NO_STAMP } from '../../reading/stamp.js';
import { encodeTableFile, type NumberArray, type TableFile } from '../../reading/table-file.js';
import { halvesOf, type Key, keysOf, NO_KEY } from './key-index.js';
import type { KeyedTable } from './keyed-table.js';

const VERSION = 'picture links 2';

/** A link is a chunk's number, from 1, in the upper 16 bits and a row in the lower. These values are no links. */
export const UNLINKED = 0;
/** Looked for, and not to be had. */
export const LACKING = 1;

interface Meta {
  readonly epoch: string;
  readonly isOneEach: boolean;
  /** The entries whose files have several pages. */
  readonly pageCounts: [entry: number, pages: number][];
  /** In the links of later pages: a hash of the `pageCounts` that they were made for. */
  readonly madeFor: string;
  /** For each table, the names of the chunks that its links number. */
  readonly chunks: Record<string, string[]>;
  /** The tables in which every entry has a row. */
  readonly complete?: string[];
  readonly watched: [path: string, mark: string][];
}

export interface LinkColumn {
  readonly chunks: string[];
  /** One link an entry. */
  readonly links: Uint32Array;
  /** Set once every entry has been seen to have a row. */
  isComplete?: boolean;
}

/** The pages after the first, of all the files in some links. They are the entries of links of their own. */
export interface LaterPages {
  readonly links: Links;
  /** The links of the first pages. */
  readonly firsts: Links;
  /** For each page, the entry of its file in `firsts`; ascending. */
  readonly files: Uint32Array;
  /** For each page, its number, from 2. */
  readonly numbers: Uint32Array;
}

/** Added to the name of some links, it names those of their later pages. */
export const LATER_PAGES = '.pages';

let counting = new Uint32Array(0);

/** 0, 1, 2 and on, shared, since most queries take every entry of a segment. */
export function allEntries(count: number): Uint32Array {
  if (counting.length < count) {
    const longer = new Uint32Array(count);
    longer.set(counting);
    for (let at = counting.length; at < count; at++) longer[at] = at;
    counting = longer;
  }
  return counting.subarray(0, count);
}

/**
 * For each picture of one attribute in one segment (an entry): its record, its content's key and its row in each
 * table. With these a query touches no path and looks up no key. They are only a cache of the tables.
 */
export class Links {
  /** Slots, counted from the segment's first; ascending. */
  readonly records: Uint32Array;
  #file: TableFile<Meta> | undefined;
  #keys: BigUint64Array | undefined;
  readonly #columns = new Map<string, LinkColumn>();
  /** The folders and files whose change could bring back a picture that is lacking. */
  readonly #watched: Map<string, string>;
  readonly #pageCounts: Map<number, number>;
  #laterPages: LaterPages | undefined;
  #changed = false;
  #isOneEach: boolean | undefined;

  constructor(
    private readonly cache: Cache,
    private readonly name: string,
    private epoch: string,
    readRecords: () => ArrayLike<number>,
    private readonly madeFor = '',
  ) {
    const file = cache.openIfSound<Meta>(name, VERSION);
    if (file?.meta.epoch === epoch && file.meta.madeFor === madeFor) this.#file = file;
    const stored = this.#file?.array<Uint32Array>('records');
    if (!stored) this.records = Uint32Array.from(readRecords());
    else this.records = file!.meta.isOneEach ? allEntries(stored.length) : stored.load();
    this.#watched = new Map(this.#file?.meta.watched);
    this.#pageCounts = new Map(this.#file?.meta.pageCounts);
  }

  /** As far as the file has been analysed. */
  pageCount(entry: number): number {
    return this.#pageCounts.get(entry) ?? 1;
  }

  setPageCount(entry: number, count: number): void {
    if (this.pageCount(entry) === count) return;
    if (count > 1) this.#pageCounts.set(entry, count);
    else this.#pageCounts.delete(entry);
    this.#laterPages = undefined;
    this.#changed = true;
  }

  get laterPages(): LaterPages | undefined {
    if (this.#laterPages || this.#pageCounts.size === 0) return this.#laterPages;
    const counts = [...this.#pageCounts].sort(([a], [b]) => a - b);
    const forEachPage = (value: (entry: number, page: number) => number) =>
      Uint32Array.from(
        counts.flatMap(([entry, count]) => Array.from({ length: count - 1 }, (_, at) => value(entry, at + 2))),
      );
    const files = forEachPage((entry) => entry);
    const records = () => files.map((entry) => this.records[entry]!);
    const links = new Links(this.cache, this.name + LATER_PAGES, this.epoch, records, hexFingerprint(counts.join()));
    this.#laterPages = { links, firsts: this, files, numbers: forEachPage((_, page) => page) };
    return this.#laterPages;
  }

  /** Whether entry n is record n's, as it is where every record has one picture. */
  get isOneEach(): boolean {
    this.#isOneEach ??= this.#file?.meta.isOneEach ?? this.records.every((record, entry) => record === entry);
    return this.#isOneEach;
  }

  /** `NO_KEY` where the content is not known. */
  get keys(): BigUint64Array {
    this.#keys ??= this.#file
      ? keysOf(this.#file.array<Uint32Array>('keys').load())
      : new BigUint64Array(this.records.length);
    return this.#keys;
  }

  /** As `keys`, without reading them all. */
  keyAt(entry: number): Key {
    if (this.#keys || !this.#file) return this.keys[entry]!;
    return keysOf(this.#file.array<Uint32Array>('keys').slice(2 * entry, 2 * entry + 2))[0]!;
  }

  /** The links into a table, less those into chunks that are gone. */
  column(table: KeyedTable): LinkColumn {
    const column = this.#column(table.folder);
    if (column.chunks.every((name) => table.chunk(name))) return column;
    const left = column.chunks.filter((name) => table.chunk(name));
    const numbers = column.chunks.map((name) => left.indexOf(name) + 1);
    const { links } = column;
    for (let entry = 0; entry < links.length; entry++) {
      const link = links[entry]!;
      if (link <= LACKING) continue;
      const number = numbers[(link >>> 16) - 1]!;
      links[entry] = number === 0 ? UNLINKED : (number << 16) | (link & 0xffff);
    }
    column.isComplete = false;
    column.chunks.splice(0, Infinity, ...left);
    this.#changed = true;
    return column;
  }

  /** Links those of the entries whose key the table has. */
  link(table: KeyedTable, entries: Iterable<number>): void {
    const { chunks, links } = this.column(table);
    const { keys } = this;
    let number = 0;
    for (const entry of entries) {
      const place = links[entry]! <= LACKING && keys[entry] !== NO_KEY && table.find(keys[entry]!);
      if (!place) continue;
      const { name } = place.chunk;
      if (chunks[number - 1] !== name) number = chunks.indexOf(name) + 1 || chunks.push(name);
      links[entry] = (number << 16) | place.row;
      this.#changed = true;
    }
  }

  markLacking(table: KeyedTable, entry: number): void {
    const { links } = this.#column(table.folder);
    if (links[entry] !== UNLINKED) return;
    links[entry] = LACKING;
    this.#changed = true;
  }

  setKey(entry: number, key: Key): void {
    if (this.keys[entry] === key) return;
    this.loadAll();
    for (const column of this.#columns.values()) {
      column.links[entry] = UNLINKED;
      column.isComplete = false;
    }
    this.keys[entry] = key;
    this.#changed = true;
  }

  watch(path: string, mark: string): void {
    if (this.#watched.has(path)) return;
    this.#watched.set(path, mark);
    this.#changed = true;
  }

  /** Whether a picture that was lacking may be there now. It costs a look at each folder, not at each picture. */
  get mayHaveGained(): boolean {
    for (const [path, mark] of this.#watched) if (mark === '' || this.#markOf(path) !== mark) return true;
    return false;
  }

  forgetLacking(): void {
    if (this.#watched.size === 0) return;
    this.loadAll();
    for (const { links } of this.#columns.values()) {
      for (let at = links.indexOf(LACKING); at >= 0; at = links.indexOf(LACKING, at)) links[at] = UNLINKED;
    }
    this.#watched.clear();
    this.#changed = true;
  }

  moveTo(epoch: string): void {
    this.epoch = epoch;
    this.#changed = true;
  }

  retainColumns(keep: (tableFolder: string) => boolean): void {
    this.loadAll();
    for (const folder of this.#columns.keys()) {
      if (!keep(folder)) this.#changed = this.#columns.delete(folder);
    }
  }

  /** After this the file is not needed any more. */
  loadAll(): void {
    if (!this.#file) return;
    this.#keys = this.keys;
    for (const folder of Object.keys(this.#file.meta.chunks)) this.#column(folder);
    this.#file = undefined;
  }

  save(): void {
    if (!this.#changed) return;
    this.loadAll();
    const { epoch, isOneEach, madeFor } = this;
    const pageCounts = [...this.#pageCounts];
    const complete = [...this.#columns].flatMap(([folder, { links }]) =>
      links.includes(UNLINKED) || links.includes(LACKING) ? [] : folder,
    );
    const meta: Meta = { epoch, isOneEach, pageCounts, madeFor, chunks: {}, complete, watched: [...this.#watched] };
    const arrays: Record<string, NumberArray> = { records: this.records, keys: halvesOf(this.keys) };
    for (const [folder, { chunks, links }] of this.#columns) {
      meta.chunks[folder] = chunks;
      arrays[folder] = links;
    }
    this.cache.write(this.name, encodeTableFile(VERSION, meta, arrays), { optional: true });
    this.#changed = false;
  }

  /** What cannot be reached counts as absent. */
  #markOf(path: string): string {
    return markToWatch(unlessRefused(() => this.cache.storage.stamp(path)) ?? NO_STAMP);
  }

  #column(folder: string): LinkColumn {
    let column = this.#columns.get(folder);
    if (!column) {
      const chunks = this.#file?.meta.chunks[folder];
      const links = chunks ? this.#file!.array<Uint32Array>(folder).load() : new Uint32Array(this.records.length);
      column = { chunks: chunks ?? [], links, isComplete: this.#file?.meta.complete?.includes(folder) };
      this.#columns.set(folder, column);
    }
    return column;
  }
}
