import { closeSync, openSync, readSync } from 'node:fs';
import { NumberList } from '../base/number-list.js';
import type { Writer } from './commit.js';
import { TextChanged } from './text-file.js';

const CHUNK_BYTES = 16 * 1024 * 1024;

/** The new texts of a batch, by record number. A large batch goes to the work folder a chunk at a time. */
export class Spill {
  /** A text's place in the lists below, or null for a deleted record. */
  readonly #places = new Map<number, number | null>();
  readonly #chunks = new NumberList();
  readonly #starts = new NumberList();
  readonly #lengths = new NumberList();
  readonly #descriptors: number[] = [];
  #current = Buffer.allocUnsafeSlow(64 * 1024);
  #filled = 0;

  constructor(private readonly writer: Writer) {}

  get size(): number {
    return this.#places.size;
  }

  /** In the order in which they were first set. */
  ids(): Iterable<number> {
    return this.#places.keys();
  }

  has(id: number): boolean {
    return this.#places.has(id);
  }

  isDeleted(id: number): boolean {
    return this.#places.get(id) === null;
  }

  set(id: number, text: string | null): void {
    if (text === null) {
      this.#places.set(id, null);
      return;
    }
    const room = text.length * 3;
    if (this.#filled + room > this.#current.length) this.#makeRoom(room);
    this.#places.set(id, this.#chunks.length);
    this.#chunks.push(this.#descriptors.length);
    this.#starts.push(this.#filled);
    const length = this.#current.write(text, this.#filled);
    this.#lengths.push(length);
    this.#filled += length;
  }

  /** UTF-8 that lasts until the next `set`; null for a deleted record, undefined for an untouched one. */
  get(id: number): Buffer | null | undefined {
    const place = this.#places.get(id);
    if (place === null || place === undefined) return place;
    const [start, length] = [this.#starts.values[place]!, this.#lengths.values[place]!];
    const descriptor = this.#descriptors[this.#chunks.values[place]!];
    if (descriptor === undefined) return this.#current.subarray(start, start + length);
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(descriptor, bytes, 0, length, start) !== length) throw new TextChanged();
    return bytes;
  }

  close(): void {
    for (const descriptor of this.#descriptors.splice(0)) closeSync(descriptor);
  }

  #makeRoom(room: number): void {
    if (this.#filled > 0 && this.#filled + room > CHUNK_BYTES) {
      this.#descriptors.push(openSync(this.writer.scratchFile([this.#current.subarray(0, this.#filled)]), 'r'));
      this.#filled = 0;
    }
    if (this.#filled + room <= this.#current.length) return;
    const larger = Buffer.allocUnsafeSlow(
      Math.max(this.#filled + room, Math.min(CHUNK_BYTES, this.#current.length * 4)),
    );
    this.#current.copy(larger, 0, 0, this.#filled);
    this.#current = larger;
  }
}
