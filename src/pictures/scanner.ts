import { totalmem } from 'node:os';
import { Kernel } from './kernel/kernel.js';
import type { KnownFeature } from './known-features.js';
import type { Selection } from './selection.js';
import { type Chunk, WINDOW_BYTES } from './tables/chunk.js';
import type { KeyedTable } from './tables/keyed-table.js';

/** One weighted term of a distance: summed differences from a target, or a function of a stored vector. */
export type Measure = { readonly feature: KnownFeature; readonly weight: number } & (
  | { readonly target: Uint8Array; readonly weights?: Uint8Array | undefined; readonly scale: number }
  | { distance(table: Uint8Array, offset: number, width: number): number }
);

export function likenessTo(target: Uint8Array, feature: KnownFeature, weight: number): Measure {
  if (!feature.distance) return { feature, weight, target, scale: feature.scale };
  const distance = (table: Uint8Array, offset: number, width: number) =>
    feature.distance!(target, table.subarray(offset, offset + width));
  return { feature, weight, distance };
}

export function factorOf(measure: Measure): number {
  return 'scale' in measure ? measure.weight * measure.scale : measure.weight;
}

/** Fills `results` for the wanted ones among some vectors in the kernel's memory. `factorOf` makes them distances. */
export function compare(
  kernel: Kernel,
  measure: Measure,
  vectors: Uint8Array,
  wanted: Uint8Array,
  results: Float32Array,
): void {
  if ('target' in measure) {
    kernel.compare({ vector: measure.target, weights: measure.weights }, vectors.byteOffset, wanted, results);
    return;
  }
  const width = vectors.length / wanted.length;
  for (let row = 0; row < wanted.length; row++) {
    if (wanted[row] === 1) results[row] = measure.distance(vectors, row * width, width);
  }
}

/** A chunk of which less is wanted is cheaper to read again than to keep. */
const WORTH_KEEPING = 1 / 8;

/**
 * Measures stored vectors. It reads only the pages that hold wanted rows, through a small window, so a single query
 * needs little memory. A chunk that is wanted again stays in the kernel's memory, as long as the budget lasts.
 */
export class Scanner {
  #kernel!: Kernel;
  #window = 0;
  #kept = new Map<Chunk, number>();
  readonly #seen = new WeakSet<Chunk>();
  #wanted = new Uint8Array(0);
  #results = new Float32Array(0);

  constructor(private readonly budget = Math.min(1536 * 1024 * 1024, totalmem() / 8)) {
    this.#reset();
  }

  /** Adds the measure of each entry to its place in `sums`, which has an array for each selection. */
  add(measure: Measure, table: KeyedTable, selections: readonly Selection[], sums: readonly Float32Array[]): void {
    // The rows of all the chunks are numbered through, so each chunk is read once, in whatever order the links are.
    const starts = new Map<Chunk, number>();
    let rows = 0;
    const columns = selections.map(({ links }) => {
      const column = links.column(table);
      const bases = column.chunks.map((name) => {
        const chunk = table.chunk(name)!;
        if (!starts.has(chunk)) {
          starts.set(chunk, rows);
          rows += chunk.rows;
        }
        return starts.get(chunk)!;
      });
      return { links: column.links, bases: Int32Array.of(0, ...bases) };
    });
    if (this.#wanted.length < rows) [this.#wanted, this.#results] = [new Uint8Array(rows), new Float32Array(rows)];
    const wanted = this.#wanted.fill(0, 0, rows);
    for (const [at, { links, bases }] of columns.entries()) mark(selections[at]!.entries, links, bases, wanted);
    for (const [chunk, start] of starts) {
      const end = start + chunk.rows;
      this.#scan(measure, chunk, wanted.subarray(start, end), this.#results.subarray(start, end));
    }
    for (const [at, { links, bases }] of columns.entries()) {
      gather(selections[at]!.entries, links, bases, this.#results, factorOf(measure), sums[at]!);
    }
  }

  #scan(measure: Measure, chunk: Chunk, wanted: Uint8Array, results: Float32Array): void {
    const address = this.#kept.get(chunk) ?? this.#keep(chunk, wanted);
    const kernel = this.#kernel;
    if (address !== undefined) {
      compare(kernel, measure, kernel.view(address, chunk.rows * chunk.width), wanted, results);
      return;
    }
    chunk.stream(wanted, kernel.view(this.#window, WINDOW_BYTES), (vectors, from, to) =>
      compare(kernel, measure, vectors, wanted.subarray(from, to), results.subarray(from, to)),
    );
  }

  #keep(chunk: Chunk, wanted: Uint8Array): number | undefined {
    if (!this.#seen.has(chunk)) {
      this.#seen.add(chunk);
      return undefined;
    }
    const bytes = chunk.rows * chunk.width;
    if (this.#kernel.size + bytes > this.budget) {
      // The kernel's memory is freed only as a whole, which pays when much of it holds chunks that are gone.
      const alive = [...this.#kept.keys()].reduce((sum, kept) => sum + (kept.isOpen ? kept.rows * kept.width : 0), 0);
      if (alive + bytes > this.budget * 0.75) return undefined;
      this.#reset();
    }
    if (countOf(wanted) < chunk.rows * WORTH_KEEPING) return undefined;
    const address = this.#kernel.allocate(bytes);
    chunk.readAll(this.#kernel.view(address, bytes));
    this.#kept.set(chunk, address);
    return address;
  }

  #reset(): void {
    this.#kernel = new Kernel();
    this.#window = this.#kernel.allocate(WINDOW_BYTES);
    this.#kept = new Map();
  }
}

function countOf(flags: Uint8Array): number {
  let count = 0;
  for (let at = 0; at < flags.length; at++) count += flags[at]!;
  return count;
}

function mark(entries: Uint32Array, links: Uint32Array, bases: Int32Array, wanted: Uint8Array): void {
  for (let at = 0; at < entries.length; at++) {
    const link = links[entries[at]!]!;
    wanted[bases[link >>> 16]! + (link & 0xffff)] = 1;
  }
}

function gather(
  entries: Uint32Array,
  links: Uint32Array,
  bases: Int32Array,
  results: Float32Array,
  factor: number,
  sums: Float32Array,
): void {
  for (let at = 0; at < entries.length; at++) {
    const link = links[entries[at]!]!;
    sums[at]! += factor * results[bases[link >>> 16]! + (link & 0xffff)]!;
  }
}
