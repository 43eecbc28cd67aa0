import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, QdbError } from '../base/errors.js';
import { NumberList } from '../base/number-list.js';
import { uniqueName } from '../base/unique-name.js';
import { TextChanged } from '../reading/storage.js';
import type { Writer } from './commit.js';

const CHUNK_BYTES = 16 * 1024 * 1024;
/** Texts are mostly read in the order of their writing, and a call of the system for each would be slow. */
const AHEAD_BYTES = 64 * 1024;

/** An open file with these bytes. Its name is removed at once, so nothing is left if the process is killed. */
function temporaryFile(bytes: Uint8Array): number {
  const path = join(tmpdir(), `qdb-${uniqueName()}`);
  try {
    writeFileSync(path, bytes, { flag: 'wx', mode: 0o600 });
    return openSync(path, 'r');
  } catch (error) {
    const message = `Cannot write a temporary file (${messageOf(error)}). Free some space in ${tmpdir()}, or set TMPDIR.`;
    throw new QdbError('io', message, { cause: error });
  } finally {
    rmSync(path, { force: true });
  }
}

/** Texts or bytes by a number, such as a record's. Many go to disk a chunk at a time: to the writer's work folder, or else to temporary files. */
export class Spill {
  /** A text's place in the lists below. */
  readonly #places = new Map<number, number>();
  readonly #chunks = new NumberList();
  readonly #starts = new NumberList();
  readonly #lengths = new NumberList();
  readonly #descriptors: number[] = [];
  #current = Buffer.allocUnsafeSlow(64 * 1024);
  #filled = 0;
  #lastRead = { descriptor: -1, start: 0, bytes: Buffer.alloc(0) };

  constructor(private readonly writer: Writer | undefined) {}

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

  isEmpty(id: number): boolean {
    return this.#lengths.values[this.#places.get(id)!] === 0;
  }

  set(id: number, text: string | Uint8Array): void {
    const room = typeof text === 'string' ? text.length * 3 : text.length;
    if (this.#filled + room > this.#current.length) this.#makeRoom(room);
    this.#places.set(id, this.#chunks.length);
    this.#chunks.push(this.#descriptors.length);
    this.#starts.push(this.#filled);
    if (typeof text !== 'string') this.#current.set(text, this.#filled);
    const length = typeof text === 'string' ? this.#current.write(text, this.#filled) : text.length;
    this.#lengths.push(length);
    this.#filled += length;
  }

  /** A text that was set, as UTF-8 that lasts until the next `set`. */
  get(id: number): Buffer {
    const place = this.#places.get(id)!;
    const [start, length] = [this.#starts.values[place]!, this.#lengths.values[place]!];
    const descriptor = this.#descriptors[this.#chunks.values[place]!];
    if (descriptor === undefined) return this.#current.subarray(start, start + length);
    const last = this.#lastRead;
    const offset = start - last.start;
    const follows = descriptor === last.descriptor && offset >= 0 && offset <= last.bytes.length;
    if (follows && offset + length <= last.bytes.length) return last.bytes.subarray(offset, offset + length);
    const room = Buffer.allocUnsafe(length + (follows ? AHEAD_BYTES : 0));
    const bytes = room.subarray(0, readSync(descriptor, room, 0, room.length, start));
    if (bytes.length < length) throw new TextChanged();
    this.#lastRead = { descriptor, start, bytes };
    return bytes.subarray(0, length);
  }

  close(): void {
    for (const descriptor of this.#descriptors.splice(0)) closeSync(descriptor);
  }

  #makeRoom(room: number): void {
    if (this.#filled > 0 && this.#filled + room > CHUNK_BYTES) {
      const chunk = this.#current.subarray(0, this.#filled);
      this.#descriptors.push(this.writer ? openSync(this.writer.scratchFile([chunk]), 'r') : temporaryFile(chunk));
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
