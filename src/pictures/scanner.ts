import { visitLoading } from '../reading/storage.js';
import { Kernel } from './kernel/kernel.js';
import { compare, factorOf, type Measure, type SummedMeasure } from './measure.js';
import type { PictureTools } from './picture-tools.js';
import { countEntries, pick, type Selection } from './selection.js';
import { type Chunk, WINDOW_BYTES } from './tables/chunk.js';
import type { KeyedTable } from './tables/keyed-table.js';
import { SUMMARY_BYTES, summarize } from './tables/summary.js';

/** Chunks of which less is wanted are cheaper to read again than to keep. */
const WORTH_KEEPING = 1 / 16;
/** Where less is wanted, most rows are alone on their page, and are read one by one. */
const WORTH_STREAMING = 1 / 64;
/** Where less is wanted, reading those rows costs less than reading all the summaries. */
const WORTH_BOUNDING = 1 / 256;

/** The links of one selection into one table, and the sums that they add to. */
interface Batch {
  readonly chunks: readonly Chunk[];
  readonly links: Uint32Array;
  readonly sums: Float32Array;
}

/** A number for each row of some chunks of a table. */
interface RowSums {
  /** Adds that of each entry, times `factor`, to its place in `sums`, which has an array for each selection. */
  add(factor: number, selections: readonly Selection[], sums: readonly Float32Array[]): void;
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

  /** Comes before all else in a search of these pictures, and only once: a second time is the reason to keep them. */
  expect(table: KeyedTable, selections: readonly Selection[]): void {
    const chunks = chunksOf(table, selections);
    if (countEntries(selections) < WORTH_KEEPING * countRows(chunks)) return;
    visitLoading(chunks.length, (at) => this.#keep(chunks[at]!));
  }

  /** Zeros that the kernel adds to where they lie. Good until the next `expect`, or the next call with this name. */
  room(name: string, count: number): Float32Array {
    return this.#kernel.emptyRoom(name, count);
  }

  /** In a `room`, the places of the numbers above `low`, up to and with `high`. */
  placesBetween(numbers: Float32Array, low: number, high: number): Uint32Array {
    return this.#kernel.placesBetween(numbers, low, high);
  }

  /** Adds the measure of each entry to its place in `sums`, which has an array for each selection. */
  add(measure: Measure, table: KeyedTable, selections: readonly Selection[], sums: readonly Float32Array[]): void {
    const chunks = chunksOf(table, selections);
    const factor = factorOf(measure);
    if ('target' in measure && chunks.every((chunk) => this.#kept.has(chunk))) {
      for (const batch of batchesOf(table, selections, sums)) {
        const addresses = batch.chunks.map((chunk) => this.#kept.get(chunk)!);
        this.#kernel.addLinked(measure, factor, addresses, batch.links, batch.sums);
      }
    } else if (countEntries(selections) < WORTH_STREAMING * countRows(chunks)) {
      const batches = batchesOf(table, selections, sums);
      visitLoading(batches.length, (at) => this.#addOneByOne(measure, batches[at]!));
    } else this.#measureRows(measure, table, selections, 'measures').add(factor, selections, sums);
  }

  /** Whether summaries say anything of a measure, and enough of the rows have one and are wanted. */
  canBound(measure: SummedMeasure, table: KeyedTable, selections: readonly Selection[]): boolean {
    if (measure.weights || measure.squared) return false;
    const chunks = chunksOf(table, selections);
    const rows = countRows(chunks);
    const summarized = countRows(chunks.filter(({ grouping }) => grouping));
    return summarized > rows / 2 && countEntries(selections) >= WORTH_BOUNDING * rows;
  }

  /** The least that each entry's summed differences can be; without a summary, what they are. They lie in a `room`. */
  bounds(measure: SummedMeasure, table: KeyedTable, selections: readonly Selection[], room: string): RowSums {
    if (!this.canBound(measure, table, selections)) return this.#measureRows(measure, table, selections, room);
    return this.#fillRows(table, chunksOf(table, selections), room, (chunk, results) => {
      if (chunk.grouping) this.#bound(measure, chunk, results);
      else this.#scan(measure, chunk, new Uint8Array(chunk.rows).fill(1), results);
    });
  }

  /** Each chunk is read once, in whatever order the links are. */
  #measureRows(measure: Measure, table: KeyedTable, selections: readonly Selection[], room: string): RowSums {
    const chunks = chunksOf(table, selections);
    const wanted = new Map(chunks.map((chunk) => [chunk, new Uint8Array(chunk.rows)]));
    for (const batch of batchesOf(table, selections, [])) {
      mark(
        batch.links,
        batch.chunks.map((chunk) => wanted.get(chunk)!),
      );
    }
    return this.#fillRows(table, chunks, room, (chunk, results) =>
      this.#scan(measure, chunk, wanted.get(chunk)!, results),
    );
  }

  #fillRows(
    table: KeyedTable,
    chunks: Chunk[],
    room: string,
    fill: (chunk: Chunk, results: Float32Array) => void,
  ): RowSums {
    let free = this.#kernel.room(room, countRows(chunks));
    const addresses = new Map<Chunk, number>();
    visitLoading(chunks.length, (at) => {
      const chunk = chunks[at]!;
      const results = free.subarray(0, chunk.rows);
      free = free.subarray(chunk.rows);
      addresses.set(chunk, results.byteOffset);
      fill(chunk, results);
    });
    return {
      add: (factor, selections, sums) => {
        for (const batch of batchesOf(table, selections, sums)) {
          const places = batch.chunks.map((chunk) => addresses.get(chunk)!);
          this.#kernel.addResults(factor, places, batch.links, batch.sums);
        }
      },
    };
  }

  /** Gathers the rows in the window. In a table of unlike widths, those of one chunk are compared before the next's. */
  #addOneByOne(measure: Measure, { chunks, links, sums }: Batch): void {
    const window = this.#kernel.view(this.#window, WINDOW_BYTES);
    const factor = factorOf(measure);
    const runs: [from: number, to: number][] = [];
    for (let from = 0, to = 1; from < links.length; to++) {
      const isFull = (to + 1 - from) * chunks[(links[from]! >>> 16) - 1]!.width > WINDOW_BYTES;
      if (to < links.length && !isFull && links[to]! >>> 16 === links[from]! >>> 16) continue;
      runs.push([from, to]);
      from = to;
    }
    visitLoading(runs.length, (run) => {
      const [from, to] = runs[run]!;
      const chunk = chunks[(links[from]! >>> 16) - 1]!;
      const [count, { width }] = [to - from, chunk];
      visitLoading(count, (at) => window.set(chunk.peek(links[from + at]! & 0xffff), at * width));
      const results = new Float32Array(count);
      compare(this.#kernel, measure, window.subarray(0, count * width), new Uint8Array(count).fill(1), results);
      for (let at = 0; at < count; at++) sums[from + at]! += factor * results[at]!;
    });
  }

  #scan(measure: Measure, chunk: Chunk, wanted: Uint8Array, results: Float32Array): void {
    const kernel = this.#kernel;
    const address = this.#kept.get(chunk);
    if (address !== undefined) {
      compare(kernel, measure, kernel.view(address, chunk.rows * chunk.width), wanted, results);
      return;
    }
    const visit = (vectors: Uint8Array, from: number, to: number) =>
      compare(kernel, measure, vectors, wanted.subarray(from, to), results.subarray(from, to));
    chunk.stream(wanted, kernel.view(this.#window, WINDOW_BYTES), visit, kernel.checkPages);
  }

  #bound({ target }: SummedMeasure, chunk: Chunk, bounds: Float32Array): void {
    const kernel = this.#kernel;
    const [summary, { step }] = [summarize(chunk.grouping!, target), chunk.grouping!];
    const address = this.#kept.get(chunk);
    if (address !== undefined) {
      kernel.boundRows(summary, step, address + chunk.rows * chunk.width, bounds);
      return;
    }
    for (let from = 0; from < chunk.rows; from += WINDOW_BYTES / SUMMARY_BYTES) {
      const part = bounds.subarray(from, from + WINDOW_BYTES / SUMMARY_BYTES);
      chunk.readSummaries(kernel.view(this.#window, part.length * SUMMARY_BYTES), from, kernel.checkPages);
      kernel.boundRows(summary, step, this.#window, part);
    }
  }

  #keep(chunk: Chunk): void {
    const isAgain = this.#seen.has(chunk);
    this.#seen.add(chunk);
    if (!isAgain || this.#kept.has(chunk)) return;
    const bytes = keptBytes(chunk);
    if (this.#kernel.size + bytes > this.#budget) {
      // The kernel's memory is freed only as a whole, which pays when much of it holds chunks that are gone.
      const alive = [...this.#kept.keys()].reduce((sum, kept) => sum + (kept.isCurrent ? keptBytes(kept) : 0), 0);
      if (alive + bytes > this.#budget * 0.75 || this.#kept.size === 0) return;
      this.#reset();
    }
    const kernel = this.#kernel;
    const address = kernel.allocate(bytes);
    const { length } = chunk.readAll(kernel.view(address, chunk.rows * chunk.width), kernel.checkPages);
    if (chunk.grouping) chunk.readSummaries(kernel.view(address + length, bytes - length), 0, kernel.checkPages);
    this.#kept.set(chunk, address);
  }

  #reset(): void {
    this.#kernel = new Kernel({ threads: this.tools.scanThreads });
    this.#window = this.#kernel.allocate(WINDOW_BYTES);
    this.#kept = new Map();
  }
}

/** A kept chunk's summaries follow its rows. */
function keptBytes({ rows, width, grouping }: Chunk): number {
  return rows * (width + (grouping ? SUMMARY_BYTES : 0));
}

function chunksOf(table: KeyedTable, selections: readonly Selection[]): Chunk[] {
  return [...new Set(selections.flatMap(({ links }) => links.column(table).chunks))].map((name) => table.chunk(name)!);
}

function countRows(chunks: readonly Chunk[]): number {
  return chunks.reduce((sum, { rows }) => sum + rows, 0);
}

function batchesOf(table: KeyedTable, selections: readonly Selection[], sums: readonly Float32Array[]): Batch[] {
  return selections.map(({ links, entries }, at) => {
    const column = links.column(table);
    return {
      chunks: column.chunks.map((name) => table.chunk(name)!),
      links: pick(column.links, entries),
      sums: sums[at]!,
    };
  });
}

function mark(links: Uint32Array, wanted: readonly Uint8Array[]): void {
  for (let at = 0; at < links.length; at++) wanted[(links[at]! >>> 16) - 1]![links[at]! & 0xffff] = 1;
}
