import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { unlessMissing } from '../base/errors.js';
import { checksum } from '../base/hashing.js';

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

/** A derived file is damaged, gone or of another version. The cure is always to build it again. */
export class DamagedFile extends Error {
  constructor(readonly path: string) {
    super(`${path} is damaged`);
  }
}

function bytesOf(array: NumberArray): Uint8Array {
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
  const header = Buffer.from(JSON.stringify({ version, meta, placements }));
  const tail = Buffer.concat([bytesOf(Uint32Array.from(pageSums)), header]);
  return [...parts, tail, bytesOf(Uint32Array.of(pageSums.length, header.length, checksum(tail), MAGIC))];
}

/** An array on disk. Only the pages that are asked for are read and checked, each once. */
export class PagedArray<Values extends NumberArray = NumberArray> {
  #values: Values | undefined;
  #loaded: Uint8Array | undefined;
  /** An index shifted right by this is its page. */
  readonly #shift: number;

  constructor(
    readonly length: number,
    private readonly type: ArrayTypeName,
    private readonly readPages: (target: Uint8Array, firstPage: number) => void,
  ) {
    this.#shift = Math.log2(PAGE_BYTES / ARRAY_TYPES[type].BYTES_PER_ELEMENT);
  }

  at(index: number): number {
    if (this.#loaded?.[index >>> this.#shift] !== 1) this.load(index, index + 1);
    return this.#values![index]!;
  }

  /** The whole array, of which only the stretch asked for is sure to be filled in. */
  load(from = 0, to = this.length): Values {
    // Bytes come as a Buffer, which can decode text. Pages that are never read take no memory.
    this.#values ??= (
      this.type === 'Uint8Array' ? Buffer.alloc(this.length) : new ARRAY_TYPES[this.type](this.length)
    ) as Values;
    this.#loaded ??= new Uint8Array((this.length >>> this.#shift) + 1);
    const loaded = this.#loaded;
    const lastPage = to > from ? ((to - 1) >>> this.#shift) + 1 : 0;
    for (let page = from >>> this.#shift; page < lastPage; page++) {
      if (loaded[page]) continue;
      const first = page;
      while (page < lastPage && !loaded[page]) page++;
      this.readPages(bytesOf(this.#values).subarray(first * PAGE_BYTES, page * PAGE_BYTES), first);
      loaded.fill(1, first, page);
    }
    return this.#values;
  }

  slice(from: number, to: number): Values {
    return this.load(from, to).subarray(from, to) as Values;
  }
}

/** An open table file. It stays readable when another process replaces or removes it. */
export class TableFile<Meta> {
  readonly meta: Meta;
  readonly size: number;
  readonly #pageSums: Uint32Array;
  readonly #placements: Record<string, Placement>;
  readonly #arrays = new Map<string, PagedArray>();

  /** Throws `DamagedFile` if the file is missing, cut short or of another version. */
  static open<Meta>(path: string, version: string): TableFile<Meta> {
    const descriptor = unlessMissing(() => openSync(path, 'r'));
    if (descriptor === undefined) throw new DamagedFile(path);
    try {
      return new TableFile(path, descriptor, version);
    } catch (error) {
      closeSync(descriptor);
      throw error;
    }
  }

  private constructor(
    readonly path: string,
    private descriptor: number,
    version: string,
  ) {
    this.size = fstatSync(descriptor).size;
    const trailer = new Uint32Array(TRAILER_BYTES / 4);
    this.#read(bytesOf(trailer), this.size - TRAILER_BYTES);
    const [pages = 0, headerBytes = 0, tailSum, magic] = trailer;
    const tailStart = this.size - TRAILER_BYTES - pages * 4 - headerBytes;
    if (magic !== MAGIC || tailStart < 0) throw new DamagedFile(path);
    const tail = Buffer.allocUnsafeSlow(pages * 4 + headerBytes);
    this.#read(tail, tailStart);
    if (checksum(tail) !== tailSum) throw new DamagedFile(path);
    const header = JSON.parse(tail.toString('utf8', pages * 4));
    if (header.version !== version) throw new DamagedFile(path);
    this.#pageSums = new Uint32Array(tail.buffer, 0, pages);
    this.#placements = header.placements;
    this.meta = header.meta;
  }

  get arrayNames(): string[] {
    return Object.keys(this.#placements);
  }

  array<Values extends NumberArray = NumberArray>(name: string): PagedArray<Values> {
    let array = this.#arrays.get(name);
    if (!array) {
      const [type, , length] = this.#placements[name]!;
      array = new PagedArray(length, type, (target, firstPage) => this.readPages(name, target, firstPage));
      this.#arrays.set(name, array);
    }
    return array as PagedArray<Values>;
  }

  /** Fills `target` with checked pages of an array, keeping no copy. It must end with a page or with the array. */
  readPages(name: string, target: Uint8Array, firstPage = 0): void {
    const [, offset, , pageBase] = this.#placements[name]!;
    this.#read(target, offset + firstPage * PAGE_BYTES);
    for (let at = 0, page = pageBase + firstPage; at < target.length; at += PAGE_BYTES, page++) {
      if (checksum(target.subarray(at, at + PAGE_BYTES)) !== this.#pageSums[page]) throw new DamagedFile(this.path);
    }
  }

  /** Checks every page, in bounded memory. */
  verify(): void {
    const scratch = new Uint8Array(256 * PAGE_BYTES);
    for (const [name, [type, , length]] of Object.entries(this.#placements)) {
      const bytes = length * ARRAY_TYPES[type].BYTES_PER_ELEMENT;
      for (let at = 0; at < bytes; at += scratch.length) {
        this.readPages(name, scratch.subarray(0, Math.min(scratch.length, bytes - at)), at / PAGE_BYTES);
      }
    }
  }

  close(): void {
    if (this.descriptor >= 0) closeSync(this.descriptor);
    this.descriptor = -1;
  }

  #read(target: Uint8Array, position: number): void {
    if (position < 0 || readSync(this.descriptor, target, 0, target.length, position) !== target.length) {
      throw new DamagedFile(this.path);
    }
  }
}

/** The file, or undefined where it has to be built again. */
export function openIfSound<Meta>(path: string, version: string): TableFile<Meta> | undefined {
  try {
    return TableFile.open<Meta>(path, version);
  } catch (error) {
    if (error instanceof DamagedFile) return undefined;
    throw error;
  }
}
