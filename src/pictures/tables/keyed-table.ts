import { uniqueName } from '../../base/unique-name.js';
import type { Cache } from '../../reading/cache.js';
import { DamagedFile } from '../../reading/table-file.js';
import { Chunk, encodeChunk, isWorthSummarizing } from './chunk.js';
import type { Key } from './key-index.js';

/** A link names a row in 16 bits. */
export const MOST_ROWS = 65536;
const MOST_BYTES = 16 * 1024 * 1024;
/** This many chunks of about one size become one, so a row is copied only a few times in its life. */
const MERGE_FACTOR = 8;
const EXTENSION = '.chunk';

export interface Place {
  readonly chunk: Chunk;
  readonly row: number;
}

/** Of two rows with one key, whether the first replaces the second. */
export type Supersedes = (row: Uint8Array, other: Uint8Array) => boolean;

interface TableOptions {
  /** Without it, rows with one key are taken to be equal. */
  readonly supersedes?: Supersedes;
  /** For rows that are compared by their summed differences. */
  readonly withSummaries?: boolean;
}

function capacity(width: number): number {
  return Math.min(MOST_ROWS, Math.floor(MOST_BYTES / width));
}

/**
 * Rows of bytes by key, as a folder of immutable chunks. It needs no lock: writers only add files under names of
 * their own, and remove a chunk only after its rows are in another. At worst a row is there twice.
 */
export class KeyedTable {
  #chunks = new Map<string, Chunk>();
  #lastFound: Chunk | undefined;
  readonly #unsaved = new Map<Key, Uint8Array>();

  constructor(
    private readonly cache: Cache,
    readonly folder: string,
    private readonly options: TableOptions = {},
  ) {
    this.refresh();
  }

  get chunks(): Chunk[] {
    return [...this.#chunks.values()];
  }

  get rows(): number {
    return this.chunks.reduce((sum, chunk) => sum + chunk.rows, 0);
  }

  chunk(name: string): Chunk | undefined {
    return this.#chunks.get(name);
  }

  /** Takes in what other processes have added and removed. */
  refresh(): void {
    const chunks = new Map<string, Chunk>();
    const list = () => this.cache.list(this.folder).filter((name) => name.endsWith(EXTENSION));
    const names = new Set(list());
    for (const name of names) {
      try {
        const known = this.#chunks.get(name);
        chunks.set(name, known?.isCurrent ? known : new Chunk(this.cache, this.folder, name));
      } catch (error) {
        if (!(error instanceof DamagedFile)) throw error;
        this.cache.remove(`${this.folder}/${name}`);
        // It may just have been merged into a chunk that was not yet listed.
        for (const newer of list()) names.add(newer);
      }
    }
    for (const [name, chunk] of this.#chunks) chunk.isCurrent = chunks.get(name) === chunk;
    this.#chunks = chunks;
    this.#lastFound = undefined;
  }

  /** Where a saved row lies. */
  find(key: Key): Place | undefined {
    // Keys are mostly looked up in the order in which they were added.
    const likely = this.#lastFound?.find(key) ?? -1;
    if (likely >= 0) return { chunk: this.#lastFound!, row: likely };
    for (const chunk of this.#chunks.values()) {
      const row = chunk.find(key);
      if (row < 0) continue;
      this.#lastFound = chunk;
      return { chunk, row };
    }
    return undefined;
  }

  has(key: Key): boolean {
    return this.#unsaved.has(key) || this.find(key) !== undefined;
  }

  get(key: Key): Uint8Array | undefined {
    let best = this.#unsaved.get(key);
    if (best) return best;
    for (const chunk of this.#chunks.values()) {
      const at = chunk.find(key);
      if (at < 0) continue;
      const row = chunk.row(at);
      if (!this.options.supersedes) return row;
      if (!best || this.options.supersedes(row, best)) best = row;
    }
    return best;
  }

  add(key: Key, row: Uint8Array): void {
    this.#unsaved.set(key, row);
    if (this.#unsaved.size >= capacity(row.length)) this.save();
  }

  save(): void {
    if (this.#unsaved.size === 0) return;
    this.#write(this.#unsaved);
    this.refresh();
    this.#unsaved.clear();
    for (let crowded = this.#crowdedTier(); crowded; crowded = this.#crowdedTier()) this.#rewrite(crowded);
  }

  /** Joins all the chunks that are less than half full, and writes again those that lack their summaries. */
  compact(): void {
    this.refresh();
    const small = this.#smallChunks();
    if (small.length > 1) this.#rewrite(small);
    for (const chunk of this.options.withSummaries ? this.chunks : []) {
      if (!chunk.grouping && isWorthSummarizing(chunk)) this.#rewrite([chunk]);
    }
    this.cache.sweep(this.folder, (name) => name.endsWith(EXTENSION));
  }

  retain(keep: (key: Key) => boolean): void {
    const mixed = this.chunks.filter((chunk) => !chunk.keys().every(keep));
    this.#rewrite(mixed, keep);
  }

  /** The next `refresh` reads the chunks' headers again. */
  forgetChunks(): void {
    for (const chunk of this.#chunks.values()) chunk.isCurrent = false;
  }

  #write(rows: ReadonlyMap<Key, Uint8Array>): void {
    this.cache.write(`${this.folder}/${uniqueName()}${EXTENSION}`, encodeChunk(rows, this.options.withSummaries));
  }

  #smallChunks(): Chunk[] {
    return this.chunks.filter((chunk) => chunk.rows < capacity(chunk.width) / 2);
  }

  #crowdedTier(): Chunk[] | undefined {
    const tiers: Chunk[][] = [];
    for (const chunk of this.#smallChunks()) {
      const tier = Math.floor(Math.log2(chunk.rows) / Math.log2(MERGE_FACTOR));
      tiers[tier] = [...(tiers[tier] ?? []), chunk];
    }
    return tiers.find((chunks) => chunks?.length >= MERGE_FACTOR);
  }

  #rewrite(chunks: readonly Chunk[], keep: (key: Key) => boolean = () => true): void {
    const rows = new Map<Key, Uint8Array>();
    for (const chunk of chunks) {
      const { width } = chunk;
      const bytes = chunk.readAll();
      for (const [at, key] of chunk.keys().entries()) {
        const row = bytes.subarray(at * width, (at + 1) * width);
        const other = rows.get(key);
        if (keep(key) && (!other || this.options.supersedes?.(row, other))) rows.set(key, row);
        if (rows.size < capacity(width)) continue;
        this.#write(rows);
        rows.clear();
      }
    }
    if (rows.size > 0) this.#write(rows);
    for (const { name } of chunks) this.cache.remove(`${this.folder}/${name}`);
    this.refresh();
  }
}
