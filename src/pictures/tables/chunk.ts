import type { Cache } from '../../reading/cache.js';
import { encodeTableFile, type PagedArray, type QuickCheck, type TableFile } from '../../reading/table-file.js';
import { bucketsOf, findRow, halvesOf, type Key, keysOf } from './key-index.js';
import { chooseGrouping, type Grouping, SUMMARY_BYTES, summarize } from './summary.js';

const VERSION = 'picture chunk 1';
const PAGE_BYTES = 4096;
/** Small enough to be compared while it is still in the processor's cache. */
export const WINDOW_BYTES = 256 * 1024;

interface Shape {
  readonly rows: number;
  readonly width: number;
  /** Set if the rows have summaries. */
  readonly grouping?: Grouping | undefined;
}

/** Fewer or shorter rows are as quickly measured whole, and for longer ones a summary says too little. */
export function isWorthSummarizing({ rows, width }: Shape): boolean {
  return rows >= 1024 && width >= 2 * SUMMARY_BYTES && width <= 8 * SUMMARY_BYTES;
}

/** The parts of a chunk file. Shorter rows are filled up with zeros. */
export function encodeChunk(rows: ReadonlyMap<Key, Uint8Array>, withSummaries = false): Uint8Array[] {
  let width = 0;
  for (const row of rows.values()) width = Math.max(width, row.length);
  const keys = BigUint64Array.from(rows.keys());
  const bytes = new Uint8Array(rows.size * width);
  let at = 0;
  for (const row of rows.values()) bytes.set(row, at++ * width);
  const shape: Shape = { rows: rows.size, width };
  const arrays = { bytes, keys: halvesOf(keys), buckets: bucketsOf(keys) };
  if (!withSummaries || !isWorthSummarizing(shape)) return encodeTableFile(VERSION, shape, arrays);
  const grouping = chooseGrouping(bytes, width);
  return encodeTableFile(VERSION, { ...shape, grouping }, { ...arrays, summaries: summarize(grouping, bytes) });
}

/** An immutable part of a table: rows of one width, in the order in which they were added, each with its key. */
export class Chunk {
  readonly rows: number;
  readonly width: number;
  readonly grouping: Grouping | undefined;
  /** False once its table has dropped it. */
  isCurrent = true;
  readonly #file: TableFile<Shape>;
  readonly #halves: PagedArray<Uint32Array>;
  readonly #buckets: PagedArray<Uint32Array>;
  readonly #lastRead = { first: 0, end: 0, bytes: new Uint8Array(0) };

  constructor(
    cache: Cache,
    folder: string,
    readonly name: string,
  ) {
    this.#file = cache.open<Shape>(`${folder}/${name}`, VERSION);
    ({ rows: this.rows, width: this.width, grouping: this.grouping } = this.#file.meta);
    this.#halves = this.#file.array('keys');
    this.#buckets = this.#file.array('buckets');
  }

  get fileBytes(): number {
    return this.#file.size;
  }

  keys(): BigUint64Array {
    return keysOf(this.#halves.load());
  }

  /** The row of a key, or -1. */
  find(key: Key): number {
    return findRow(key, this.#halves, this.#buckets);
  }

  /** Quick for rows that are asked for in order. */
  row(row: number): Uint8Array {
    return this.peek(row).slice();
  }

  /** As `row`, but good only until the next call. */
  peek(row: number): Uint8Array {
    const [start, last] = [row * this.width, this.#lastRead];
    if (start < last.first || start + this.width > last.end) {
      const { first, end } = this.#pagesOf(row, row + 1);
      if (last.bytes.length < end - first) last.bytes = new Uint8Array(end - first);
      // A read that fails leaves nothing that could be taken for rows.
      last.end = 0;
      this.#file.readPages('bytes', last.bytes.subarray(0, end - first), first / PAGE_BYTES);
      last.first = first;
      last.end = end;
    }
    return last.bytes.subarray(start - last.first, start - last.first + this.width);
  }

  readAll(target: Uint8Array = new Uint8Array(this.rows * this.width), check?: QuickCheck): Uint8Array {
    this.#file.readPages('bytes', target, 0, check);
    return target;
  }

  /** Fills `target` with the summaries from a row on, which must be the first of a page. */
  readSummaries(target: Uint8Array, firstRow: number, check: QuickCheck): void {
    this.#file.readPages('summaries', target, (firstRow * SUMMARY_BYTES) / PAGE_BYTES, check);
  }

  /** Reads only the pages that hold wanted rows, and visits each run of rows as a view of `window`. */
  stream(
    wanted: Uint8Array,
    window: Uint8Array,
    visit: (bytes: Uint8Array, from: number, to: number) => void,
    check?: QuickCheck,
  ): void {
    const { rows, width } = this;
    const longestRun = Math.floor((window.length - 2 * PAGE_BYTES) / width);
    const widestGap = Math.ceil(PAGE_BYTES / width);
    for (let from = wanted.indexOf(1); from >= 0; ) {
      let to = from + 1;
      for (let row = to, last = Math.min(rows, from + longestRun); row < last && row - to <= widestGap; row++) {
        if (wanted[row] === 1) to = row + 1;
      }
      const { first, end } = this.#pagesOf(from, to);
      this.#file.readPages('bytes', window.subarray(0, end - first), first / PAGE_BYTES, check);
      visit(window.subarray(from * width - first, to * width - first), from, to);
      from = wanted.indexOf(1, to);
    }
  }

  verify(): void {
    this.#file.verify();
  }

  #pagesOf(from: number, to: number): { first: number; end: number } {
    const first = Math.floor((from * this.width) / PAGE_BYTES) * PAGE_BYTES;
    const end = Math.min(Math.ceil((to * this.width) / PAGE_BYTES) * PAGE_BYTES, this.rows * this.width);
    return { first, end };
  }
}
