// What a page runs. Node runs it too, so it may use nothing that only one of them has.
import { loadHashing } from '../../src/base/hashing.js';
import { Reader } from '../../src/query/reader.js';
import { MemoryCache, MemoryStorage } from '../../src/reading/memory-storage.js';
import { NotLoaded } from '../../src/reading/storage.js';

const PIECE_BYTES = 4096;

/** Knows the files' names and stamps, and fetches each piece of their bytes when it is first read. */
export class FetchingStorage extends MemoryStorage {
  #missing = new Map();

  constructor(files, fetchPiece) {
    super();
    this.fetchPiece = fetchPiece;
    for (const { path, size, stamp } of files) {
      super.write(path, new Uint8Array(size), stamp);
      this.#missing.set(path, new Set(Array(Math.ceil(size / PIECE_BYTES)).keys()));
    }
  }

  write(path, bytes) {
    this.#missing.delete(path);
    super.write(path, bytes);
  }

  readFile(path) {
    const bytes = super.readFile(path);
    if (bytes) this.#need(path, 0, bytes.length);
    return bytes;
  }

  open(path) {
    const handle = super.open(path);
    const read = (target, offset) => {
      this.#need(path, offset, offset + target.length);
      handle.read(target, offset);
    };
    return handle && { ...handle, read };
  }

  #need(path, from, to) {
    const missing = this.#missing.get(path) ?? new Set();
    const wanted = [...missing].filter((piece) => piece * PIECE_BYTES < to && (piece + 1) * PIECE_BYTES > from);
    const arrivals = wanted.map(async (piece) => {
      const bytes = await this.fetchPiece(path, piece * PIECE_BYTES, PIECE_BYTES);
      super.readFile(path).set(bytes, piece * PIECE_BYTES);
      missing.delete(piece);
    });
    if (arrivals.length > 0) throw new NotLoaded(Promise.all(arrivals));
  }
}

export async function readerOf(storage, folder) {
  await loadHashing();
  return new Reader(folder, new MemoryCache(`${folder}/.qdb`, storage), { warn() {}, progress() {} });
}

export function answer(reader, { query, facet, ...options }) {
  return reader.ask(query, options, async (answer) => ({
    total: answer.total,
    hits: (await answer.hits()).map((hit) => ({ ...hit })),
    facet: facet && (await answer.facet(facet)),
  }));
}
