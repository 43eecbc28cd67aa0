// The index over the table of keypoints: a few immutable parts, each with the postings of some pictures.
import type { Reporter } from '../../base/reporter.js';
import { uniqueName } from '../../base/unique-name.js';
import type { Cache } from '../../reading/cache.js';
import { DamagedFile, encodeTableFile, type TableFile } from '../../reading/table-file.js';
import type { Chunk } from '../tables/chunk.js';
import { halvesOf, type Key, keysOf } from '../tables/key-index.js';
import type { KeyedTable } from '../tables/keyed-table.js';
import { PICTURE_NAMES } from '../tables/picture-tables.js';
import { KEYPOINTS } from './feature.js';
import type { ExampleKeypoints } from './find-keypoints.js';
import { decodeKeypoints } from './keypoints.js';
import { buildPostings, findLeads, type Lead } from './postings.js';

const VERSION = `detail words ${KEYPOINTS.version}`;
const FOLDER = PICTURE_NAMES.details;
const EXTENSION = '.part';
/** A part is built in memory, at up to 32 kB a picture. */
const MOST_PICTURES = 8192;
/** 32-bit numbers in a page of a table file. */
const PAGE = 1024;
/** Fewer pictures are indexed before anyone could read of it. */
const WORTH_TELLING = 500;

class Part {
  readonly keys: BigUint64Array;
  readonly file: TableFile<unknown>;
  searches = 0;

  constructor(cache: Cache, name: string) {
    this.file = cache.open(`${FOLDER}/${name}`, VERSION);
    this.keys = keysOf(this.file.array<Uint32Array>('keys').load());
  }

  /** Unless it `keeps` all postings in memory, it reads only the pages that hold the example's words. */
  leads(example: ExampleKeypoints, keeps: boolean): Map<number, Lead[]> {
    const starts = this.file.array<Uint32Array>('starts').load();
    const postings = this.file.array<Uint32Array>('postings');
    let read = keeps ? postings.load() : new Uint32Array(0);
    let room = new Uint32Array(0);
    let first = 0;
    return findLeads(example, (word) => {
      const [from, to] = [starts[word]!, starts[word + 1]!];
      if (from < to && to > first + read.length) {
        first = from - (from % PAGE);
        const length = Math.min(postings.length, Math.ceil(to / PAGE) * PAGE) - first;
        if (room.length < length) room = new Uint32Array(length);
        read = room.subarray(0, length);
        this.file.readPages('postings', new Uint8Array(read.buffer, 0, read.byteLength), first / PAGE);
      }
      return read.subarray(from - first, to - first);
    });
  }
}

/**
 * It needs no lock: a writer only adds parts under names of its own, and removes one only after its pictures are in
 * another. At worst a picture is in two.
 */
export class WordIndex {
  #parts = new Map<string, Part>();
  /** The chunks of the table whose every picture is known to be in a part. */
  #covered = new WeakSet<Chunk>();

  /** Parts that are searched again stay in memory, up to `memoryBytes`. */
  constructor(
    private readonly cache: Cache,
    private readonly table: KeyedTable,
    private readonly reporter: Reporter,
    private readonly memoryBytes: number,
  ) {}

  /** Adds the pictures of the table that no part has. Parts of about their number or fewer are built anew with them. */
  update(): void {
    this.#refresh();
    const chunks = this.table.chunks.filter((chunk) => !this.#covered.has(chunk));
    if (chunks.length === 0) return;
    const waiting = new Set(chunks.flatMap((chunk) => [...chunk.keys()]));
    for (const { keys } of this.#parts.values()) for (const key of keys) waiting.delete(key);
    const replaced: string[] = [];
    for (const [name, { keys }] of [...this.#parts].sort(([, a], [, b]) => a.keys.length - b.keys.length)) {
      if (keys.length > 2 * waiting.size || keys.length + waiting.size > MOST_PICTURES) break;
      for (const key of keys) if (this.table.find(key)) waiting.add(key);
      replaced.push(name);
    }
    this.#build([...waiting]);
    for (const name of replaced) this.#remove(name);
    for (const chunk of chunks) this.#covered.add(chunk);
  }

  /** Calls `visit` for each picture that has keypoints like the example's. */
  search(example: ExampleKeypoints, visit: (key: Key, leads: Lead[]) => void): void {
    let room = this.memoryBytes;
    for (const [name, part] of this.#parts) {
      room -= part.file.size;
      const leads = this.#reading(name, () => part.leads(example, part.searches++ > 0 && room >= 0));
      for (const [picture, found] of leads) visit(part.keys[picture]!, found);
    }
  }

  /** Reads every part through, drops those whose pictures have mostly left the table, and fills the gaps. */
  tidy(): void {
    this.#refresh();
    for (const [name, { file, keys }] of this.#parts) {
      this.#reading(name, () => file.verify());
      if (2 * keys.filter((key) => !this.table.find(key)).length <= keys.length) continue;
      this.#remove(name);
      this.#covered = new WeakSet();
    }
    this.cache.sweep(FOLDER, (name) => name.endsWith(EXTENSION));
    this.update();
  }

  /** A part that could not be read is opened anew next time, or found gone. */
  #reading<T>(name: string, read: () => T): T {
    try {
      return read();
    } catch (error) {
      this.#parts.delete(name);
      this.#covered = new WeakSet();
      throw error;
    }
  }

  /** Takes in what other processes have added and removed. */
  #refresh(): void {
    const parts = new Map<string, Part>();
    for (const name of this.cache.list(FOLDER).filter((name) => name.endsWith(EXTENSION))) {
      try {
        parts.set(name, this.#parts.get(name) ?? new Part(this.cache, name));
      } catch (error) {
        if (!(error instanceof DamagedFile)) throw error;
        this.#remove(name);
      }
    }
    if ([...this.#parts.keys()].some((name) => !parts.has(name))) this.#covered = new WeakSet();
    this.#parts = parts;
  }

  #remove(name: string): void {
    this.#parts.delete(name);
    this.cache.remove(`${FOLDER}/${name}`);
  }

  #build(all: readonly Key[]): void {
    const total = all.length;
    let reads = 0;
    const report = (done: number) => {
      if (total >= WORTH_TELLING) this.reporter.progress({ task: 'Indexing details', done, total, unit: 'pictures' });
    };
    for (let first = 0; first < total; first += MOST_PICTURES) {
      const keys = BigUint64Array.from(all.slice(first, first + MOST_PICTURES));
      const postings = buildPostings(keys.length, (picture) => {
        if (++reads % 2 === 0) report(reads / 2);
        return decodeKeypoints(this.table.get(keys[picture]!)!);
      });
      const name = `${uniqueName()}${EXTENSION}`;
      this.cache.write(`${FOLDER}/${name}`, encodeTableFile(VERSION, {}, { keys: halvesOf(keys), ...postings }));
      this.#parts.set(name, new Part(this.cache, name));
    }
  }
}
