import { MemoryStorage } from './memory-storage.js';
import { fromPlanes, HASH_DIGITS, type PackedArray, type PackedTable, piecePath } from './packing.js';
import { NO_STAMP } from './stamp.js';
import { type FileHandle, NotLoaded } from './storage.js';
import { bytesPerEntry, type FetchedTable } from './table-file.js';

/** Gives the content of a compressed file of the site. */
export type FetchPiece = (path: string) => Promise<Uint8Array>;

/** A miss so soon after an arrival is the same query's, run again. */
const SAME_QUERY_MS = 150;
/** So many misses in a row are a look-up. More are a walk through the array, which is then read ahead. */
const LOOK_UP_MISSES = 2;

/** Things that are fetched once and then kept. A fetch that has failed is tried again when it is next wanted. */
export class Arrivals<Thing> {
  readonly #here = new Map<number, Thing>();
  readonly #coming = new Map<number, Promise<void>>();

  constructor(private readonly fetch: (key: number) => Promise<Thing>) {}

  get isWaiting(): boolean {
    return this.#coming.size > 0;
  }

  get(key: number): Thing | undefined {
    return this.#here.get(key);
  }

  /** Undefined if it is here. */
  want(key: number): Promise<void> | undefined {
    if (this.#here.has(key) || this.#coming.has(key)) return this.#coming.get(key);
    const coming = this.fetch(key)
      .then((thing) => void this.#here.set(key, thing))
      .finally(() => this.#coming.delete(key));
    // Nobody waits for what is read ahead.
    coming.catch(() => {});
    this.#coming.set(key, coming);
    return coming;
  }
}

class FetchedArray {
  readonly #pieces: Arrivals<Uint8Array>;
  readonly #count: number;
  #missesInARow = 0;
  #arrivedAt = 0;

  constructor(
    readonly place: string,
    readonly offset: number,
    width: number,
    private readonly packed: PackedArray,
    fetchPiece: FetchPiece,
  ) {
    this.#count = packed.hashes.length / HASH_DIGITS;
    this.#pieces = new Arrivals(async (piece) => {
      const hash = packed.hashes.slice(piece * HASH_DIGITS, (piece + 1) * HASH_DIGITS);
      const bytes = fromPlanes(await fetchPiece(piecePath(`${place} ${piece}`, hash)), width, packed.differences);
      this.#arrivedAt = Date.now();
      return bytes;
    });
  }

  want(first: number, last: number): Promise<void>[] {
    return Array.from({ length: last - first + 1 }, (_, at) => this.#pieces.want(first + at) ?? []).flat();
  }

  read(target: Uint8Array, from: number): void {
    const { pieceBytes } = this.packed;
    const last = Math.floor((from + target.length - 1) / pieceBytes);
    for (let done = 0; done < target.length; ) {
      const [piece, start] = [Math.floor((from + done) / pieceBytes), (from + done) % pieceBytes];
      const part = this.#pieces.get(piece)?.subarray(start, start + target.length - done);
      if (!part) throw new NotLoaded(this.#miss(piece, last));
      target.set(part, done);
      done += part.length;
    }
  }

  /** A walk gets twice as far with each round trip. */
  #miss(first: number, last: number): Promise<unknown> {
    let ahead = 0;
    if (!this.#pieces.isWaiting) {
      this.#missesInARow = Date.now() - this.#arrivedAt < SAME_QUERY_MS ? this.#missesInARow + 1 : 1;
      if (this.#missesInARow > LOOK_UP_MISSES) ahead = 2 ** (this.#missesInARow - LOOK_UP_MISSES);
    }
    const arrivals = this.want(first, Math.min(last + ahead, this.#count - 1));
    return arrivals.length === 1 ? arrivals[0]! : Promise.all(arrivals);
  }
}

function fetchedTable(path: string, { header, pieces }: PackedTable, fetchPiece: FetchPiece) {
  const placements = Object.entries(header.placements).filter(([, [, , length]]) => length > 0);
  const size = placements.reduce((sum, [, [type, , length]]) => sum + length * bytesPerEntry(type), 0);
  const arrays =
    typeof pieces === 'string'
      ? [new FetchedArray(path, 0, 1, { pieceBytes: size, differences: false, hashes: pieces }, fetchPiece)]
      : placements.map(
          ([name, [type, offset]]) =>
            new FetchedArray(`${path} ${name}`, offset, bytesPerEntry(type), pieces[name]!, fetchPiece),
        );
  const read = (target: Uint8Array, offset: number) => {
    const array = arrays.findLast((one) => one.offset <= offset);
    array?.read(target, offset - array.offset);
  };
  return { handle: { size, stamp: NO_STAMP, header, read } satisfies FetchedTable, arrays };
}

/** The table files of a published site, over plain HTTP. What a query writes stays in memory. */
export class SiteStorage extends MemoryStorage {
  readonly #fetched = new Map<string, ReturnType<typeof fetchedTable>>();

  constructor(
    private readonly tables: Readonly<Record<string, PackedTable>>,
    private readonly fetchPiece: FetchPiece,
  ) {
    super();
    // So that folders list them.
    for (const path of Object.keys(tables)) this.write(path, new Uint8Array(), { ...NO_STAMP, isFile: true });
  }

  override open(path: string): FileHandle | undefined {
    return Object.hasOwn(this.tables, path) ? this.#table(path).handle : super.open(path);
  }

  /** Starts to fetch the first piece of some arrays that every query needs. */
  expect(path: string, names: readonly string[]): void {
    const places = [path, ...names.map((name) => `${path} ${name}`)];
    for (const array of this.#table(path).arrays) if (places.includes(array.place)) array.want(0, 0);
  }

  #table(path: string) {
    if (!this.#fetched.has(path)) this.#fetched.set(path, fetchedTable(path, this.tables[path]!, this.fetchPiece));
    return this.#fetched.get(path)!;
  }
}
