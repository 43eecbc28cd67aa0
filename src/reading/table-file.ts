import { joinBytes, utf8Bytes, utf8Text } from '../base/bytes.js';
import { checksum } from '../base/hashing.js';
import type { FileHandle } from './storage.js';

/*
 * The one container for derived data: named arrays and a JSON header, read a page at a time.
 * docs/index-format.md gives the layout.
 */

const PAGE_BYTES = 4096;
const MAGIC = 0x31424451; // "QDB1"; a machine of the other byte order sees a damaged file and rebuilds it
const TRAILER_BYTES = 16;
const ARRAY_TYPES = { Uint8Array, Uint16Array, Uint32Array, Int32Array, Float32Array, Float64Array };
type ArrayTypeName = keyof typeof ARRAY_TYPES;
export type NumberArray = Uint8Array | Uint16Array | Uint32Array | Int32Array | Float32Array | Float64Array;
type Placement = [type: ArrayTypeName, offset: number, length: number, firstPage: number];

export interface TableHeader<Meta = unknown> {
  readonly version: string;
  readonly meta: Meta;
  readonly placements: Readonly<Record<string, Placement>>;
}

/** A table file that comes over a network. Its header is at hand, its bytes are checked on arrival, and each is dear. */
export interface FetchedTable extends FileHandle {
  readonly header: TableHeader;
}

/** Gives the checksums of the first pages of some bytes, as many as it can take quickly. */
export type QuickCheck = (bytes: Uint8Array) => Uint32Array;

export function bytesPerEntry(type: ArrayTypeName): number {
  return ARRAY_TYPES[type].BYTES_PER_ELEMENT;
}

/** A derived file is damaged, gone or of another version. The cure is always to build it again. */
export class DamagedFile extends Error {
  constructor(
    /** Its name in the cache. */
    readonly file: string,
    /** Where it lies, if that is known. Linked relations have files of the same names. */
    readonly path?: string,
  ) {
    super(`${file} is damaged`);
  }
}

export function bytesOf(array: NumberArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** The parts of a table file, to be written one after another. */
export function encodeTableFile(version: string, meta: unknown, arrays: Record<string, NumberArray>): Uint8Array[] {
  const parts: Uint8Array[] = [];
  const pageSums: number[] = [];
  const placements: Record<string, Placement> = {};
  let offset = 0;
  for (const [name, array] of Object.entries(arrays)) {
    const bytes = bytesOf(array);
    placements[name] = [array[Symbol.toStringTag], offset, array.length, pageSums.length];
    for (let at = 0; at < bytes.length; at += PAGE_BYTES) pageSums.push(checksum(bytes.subarray(at, at + PAGE_BYTES)));
    parts.push(bytes);
    offset += bytes.length;
  }
  const header = utf8Bytes(JSON.stringify({ version, meta, placements }));
  const tail = joinBytes([bytesOf(Uint32Array.from(pageSums)), header]);
  return [...parts, tail, bytesOf(Uint32Array.of(pageSums.length, header.length, checksum(tail), MAGIC))];
}

/** An array is read whole once this share of it has been read in pieces. */
const WORTH_READING_WHOLE = 1 / 4;

/** An array on disk. A few look-ups read and check only the pages that they touch. */
export class PagedArray<Values extends NumberArray = NumberArray> {
  #whole: Values | undefined;
  readonly #pages = new Map<number, Values>();
  #entriesRead = 0;
  /** An index shifted right by this is its page. */
  readonly #shift: number;

  constructor(
    readonly length: number,
    private readonly type: ArrayTypeName,
    private readonly readPages: (target: Uint8Array, firstPage: number) => void,
    private readonly mayReadWhole: boolean,
  ) {
    this.#shift = Math.log2(PAGE_BYTES / ARRAY_TYPES[type].BYTES_PER_ELEMENT);
  }

  at(index: number): number {
    if (this.#whole) return this.#whole[index]!;
    const page = index >>> this.#shift;
    return (this.#pages.get(page) ?? this.#piece(page, page))[index - (page << this.#shift)]!;
  }

  /** A view, which must not be changed. */
  slice(from: number, to: number): Values {
    if (this.#whole) return this.#whole.subarray(from, to) as Values;
    if (from >= to) return this.#read(0, 0);
    const [first, last] = [from >>> this.#shift, (to - 1) >>> this.#shift];
    const piece = (first === last && this.#pages.get(first)) || this.#piece(first, last);
    return piece.subarray(from - (first << this.#shift), to - (first << this.#shift)) as Values;
  }

  /** All of it, if that has been read. A long loop is quicker over this. */
  get whole(): Values | undefined {
    return this.#whole;
  }

  /** All of it. */
  load(): Values {
    this.#whole ??= this.#read(0, this.length);
    this.#pages.clear();
    return this.#whole;
  }

  /** A stretch that is not kept. It lies in `scratch`, which needs room for two pages more. */
  peek(from: number, to: number, scratch: ArrayBuffer): Values {
    if (this.#whole) return this.slice(from, to);
    const start = (from >>> this.#shift) << this.#shift;
    const end = Math.min(this.length, (((to - 1) >>> this.#shift) + 1) << this.#shift);
    const piece = new ARRAY_TYPES[this.type](scratch, 0, end - start);
    this.readPages(bytesOf(piece), from >>> this.#shift);
    return piece.subarray(from - start, to - start) as Values;
  }

  /** All of it, for one pass: it is not kept. */
  loadOnce(): Values {
    return this.#whole ?? this.#read(0, this.length);
  }

  #piece(firstPage: number, lastPage: number): Values {
    const [from, to] = [firstPage << this.#shift, Math.min(this.length, (lastPage + 1) << this.#shift)];
    if (this.mayReadWhole && this.#entriesRead > this.length * WORTH_READING_WHOLE)
      return this.load().subarray(from, to) as Values;
    this.#entriesRead += to - from;
    const piece = this.#read(from, to);
    if (firstPage === lastPage) this.#pages.set(firstPage, piece);
    return piece;
  }

  #read(from: number, to: number): Values {
    const bytes = new Uint8Array((to - from) * ARRAY_TYPES[this.type].BYTES_PER_ELEMENT);
    if (to > from) this.readPages(bytes, from >>> this.#shift);
    return (this.type === 'Uint8Array' ? bytes : new ARRAY_TYPES[this.type](bytes.buffer)) as Values;
  }
}

/** One for all files: an index can have hundreds. */
let scratch: Uint8Array | undefined;

/** A table file whose header has been read. */
export class TableFile<Meta> {
  readonly meta: Meta;
  readonly size: number;
  readonly header: TableHeader<Meta>;
  readonly #pageSums: Uint32Array | undefined;
  readonly #arrays = new Map<string, PagedArray>();

  /** Throws `DamagedFile` if the file is cut short or of another version. */
  constructor(
    /** In the cache. */
    readonly name: string,
    readonly handle: FileHandle | FetchedTable,
    /** Undefined takes any. */
    version: string | undefined,
    private readonly path?: string,
  ) {
    this.size = handle.size;
    const { header, pageSums } = 'header' in handle ? { header: handle.header } : this.#readTail();
    if (version !== undefined && header.version !== version) throw new DamagedFile(name, this.path);
    this.header = header;
    this.#pageSums = pageSums;
    this.meta = header.meta;
  }

  #readTail() {
    const { name } = this;
    const trailer = new Uint32Array(TRAILER_BYTES / 4);
    this.#read(bytesOf(trailer), this.size - TRAILER_BYTES);
    const [pages = 0, headerBytes = 0, tailSum, magic] = trailer;
    const tailStart = this.size - TRAILER_BYTES - pages * 4 - headerBytes;
    if (magic !== MAGIC || tailStart < 0) throw new DamagedFile(name, this.path);
    const tail = new Uint8Array(pages * 4 + headerBytes);
    this.#read(tail, tailStart);
    if (checksum(tail) !== tailSum) throw new DamagedFile(name, this.path);
    return { header: JSON.parse(utf8Text(tail, pages * 4)), pageSums: new Uint32Array(tail.buffer, 0, pages) };
  }

  array<Values extends NumberArray = NumberArray>(name: string): PagedArray<Values> {
    return (this.#arrays.get(name) ?? this.#firstUse(name)) as PagedArray<Values>;
  }

  /** Apart from `array`, where its closure would cost an allocation at every call. */
  #firstUse(name: string): PagedArray {
    const [type, , length] = this.header.placements[name]!;
    const read = (target: Uint8Array, firstPage: number) => this.readPages(name, target, firstPage);
    const array = new PagedArray(length, type, read, this.#pageSums !== undefined);
    this.#arrays.set(name, array);
    return array;
  }

  /** Fills `target` with checked pages of an array, keeping no copy. It must end with a page or with the array. */
  readPages(name: string, target: Uint8Array, firstPage = 0, check?: QuickCheck): void {
    const [, offset, , pageBase] = this.header.placements[name]!;
    this.#read(target, offset + firstPage * PAGE_BYTES);
    if (!this.#pageSums) return;
    const sums = check?.(target);
    for (let at = 0, page = 0; at < target.length; at += PAGE_BYTES, page++) {
      const sum = sums && page < sums.length ? sums[page] : checksum(target.subarray(at, at + PAGE_BYTES));
      if (sum !== this.#pageSums[pageBase + firstPage + page]) throw new DamagedFile(this.name, this.path);
    }
  }

  /** Checks every page, in bounded memory. */
  verify(): void {
    scratch ??= new Uint8Array(256 * PAGE_BYTES);
    for (const [name, [type, , length]] of Object.entries(this.header.placements)) {
      const bytes = length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
      for (let at = 0; at < bytes; at += scratch.length) {
        this.readPages(name, scratch.subarray(0, Math.min(scratch.length, bytes - at)), at / PAGE_BYTES);
      }
    }
  }

  #read(target: Uint8Array, position: number): void {
    if (position < 0 || position + target.length > this.size) throw new DamagedFile(this.name, this.path);
    this.handle.read(target, position);
  }
}
