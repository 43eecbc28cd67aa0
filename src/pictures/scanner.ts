import { visitLoading } from '../reading/storage.js';
import { Kernel } from './kernel/kernel.js';
import { compare, factorOf, type Measure } from './measure.js';
import type { PictureTools } from './picture-tools.js';
import { countEntries, type Selection } from './selection.js';
import { type Chunk, WINDOW_BYTES } from './tables/chunk.js';
import type { KeyedTable } from './tables/keyed-table.js';

/** Chunks of which less is wanted are cheaper to read again than to keep. */
const WORTH_KEEPING = 1 / 16;

/** The links of one selection into one table, and the sums that they add to. */
interface Batch {
  readonly chunks: readonly Chunk[];
  readonly links: Uint32Array;
  readonly sums: Float32Array;
}

/**
 * Measures stored vectors. It reads only the pages that hold wanted rows, through a small window, so a single query
 * needs little memory. A chunk that is wanted again stays in the kernel's memory, as long as the budget lasts.
 */
export class Scanner {
  #kernel!: Kernel;
  #window = 0;
  #kept = new Map<Chunk, number>();
  readonly #seen = new WeakSet<Chunk>();
  readonly #budget: number;

  constructor(private readonly tools: PictureTools) {
    this.#budget = Math.min(1536 * 1024 * 1024, tools.memoryBytes / 8);
    this.#reset();
  }

  /** Adds the measure of each entry to its place in `sums`, which has an array for each selection. */
  add(measure: Measure, table: KeyedTable, selections: readonly Selection[], sums: readonly Float32Array[]): void {
    const batches = selections.map(({ links, entries }, at): Batch => {
      const column = links.column(table);
      return {
        chunks: column.chunks.map((name) => table.chunk(name)!),
        links: pick(column.links, entries),
        sums: sums[at]!,
      };
    });
    const chunks = chunksOf(batches);
    if (countEntries(selections) >= WORTH_KEEPING * chunks.reduce((sum, { rows }) => sum + rows, 0)) {
      visitLoading(chunks.length, (at) => this.#keep(chunks[at]!));
    }
    const others = batches.filter(({ chunks, links, sums }) => {
      const addresses = chunks.flatMap((chunk) => this.#kept.get(chunk) ?? []);
      if (!('target' in measure) || addresses.length < chunks.length) return true;
      this.#kernel.addLinked(measure, factorOf(measure), addresses, links, sums);
      return false;
    });
    this.#addByChunk(measure, others);
  }

  /** The rows of all the chunks are numbered through, so each chunk is read once, in whatever order the links are. */
  #addByChunk(measure: Measure, batches: readonly Batch[]): void {
    const starts = new Map<Chunk, number>();
    let rows = 0;
    for (const chunk of chunksOf(batches)) {
      starts.set(chunk, rows);
      rows += chunk.rows;
    }
    const startsOf = ({ chunks }: Batch) => Int32Array.of(0, ...chunks.map((chunk) => starts.get(chunk)!));
    const wanted = new Uint8Array(rows);
    const results = new Float32Array(rows);
    for (const batch of batches) mark(batch.links, startsOf(batch), wanted);
    const placed = [...starts];
    visitLoading(placed.length, (at) => {
      const [chunk, start] = placed[at]!;
      const end = start + chunk.rows;
      this.#scan(measure, chunk, wanted.subarray(start, end), results.subarray(start, end));
    });
    for (const batch of batches) gather(batch, startsOf(batch), results, factorOf(measure));
  }

  #scan(measure: Measure, chunk: Chunk, wanted: Uint8Array, results: Float32Array): void {
    const kernel = this.#kernel;
    const address = this.#kept.get(chunk);
    if (address !== undefined) {
      compare(kernel, measure, kernel.view(address, chunk.rows * chunk.width), wanted, results);
      return;
    }
    chunk.stream(wanted, kernel.view(this.#window, WINDOW_BYTES), (vectors, from, to) =>
      compare(kernel, measure, vectors, wanted.subarray(from, to), results.subarray(from, to)),
    );
  }

  #keep(chunk: Chunk): void {
    const isAgain = this.#seen.has(chunk);
    this.#seen.add(chunk);
    if (!isAgain || this.#kept.has(chunk)) return;
    const bytes = chunk.rows * chunk.width;
    if (this.#kernel.size + bytes > this.#budget) {
      // The kernel's memory is freed only as a whole, which pays when much of it holds chunks that are gone.
      const alive = [...this.#kept.keys()].reduce(
        (sum, kept) => sum + (kept.isCurrent ? kept.rows * kept.width : 0),
        0,
      );
      if (alive + bytes > this.#budget * 0.75 || this.#kept.size === 0) return;
      this.#reset();
    }
    const address = this.#kernel.allocate(bytes);
    chunk.readAll(this.#kernel.view(address, bytes));
    this.#kept.set(chunk, address);
  }

  #reset(): void {
    this.#kernel = new Kernel({ threads: this.tools.scanThreads });
    this.#window = this.#kernel.allocate(WINDOW_BYTES);
    this.#kept = new Map();
  }
}

function chunksOf(batches: readonly Batch[]): Chunk[] {
  return [...new Set(batches.flatMap(({ chunks }) => chunks))];
}

function pick(links: Uint32Array, entries: Uint32Array): Uint32Array {
  if (entries.length === links.length) return links;
  const picked = new Uint32Array(entries.length);
  for (let at = 0; at < entries.length; at++) picked[at] = links[entries[at]!]!;
  return picked;
}

function mark(links: Uint32Array, starts: Int32Array, wanted: Uint8Array): void {
  for (let at = 0; at < links.length; at++) wanted[starts[links[at]! >>> 16]! + (links[at]! & 0xffff)] = 1;
}

function gather({ links, sums }: Batch, starts: Int32Array, results: Float32Array, factor: number): void {
  for (let at = 0; at < links.length; at++) {
    sums[at]! += factor * results[starts[links[at]! >>> 16]! + (links[at]! & 0xffff)]!;
  }
}
