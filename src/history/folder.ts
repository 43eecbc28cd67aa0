import { existsSync, lstatSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { viewOf } from '../base/bytes.js';
import { QdbError } from '../base/errors.js';
import { checksum } from '../base/hashing.js';
import { uniqueName } from '../base/unique-name.js';
import { NAMES } from '../reading/names.js';
import type { FileHandle } from '../reading/storage.js';
import { readRange } from '../reading/text-file.js';
import { disk } from '../store/disk.js';
import { discard, type FileSystem } from '../store/file-system.js';
import { hideFromGit } from '../store/work-folder.js';

/** A frame starts with the length and the checksum of its compressed bytes. */
const FRAME_HEAD_BYTES = 8;
/** Higher qualities take several times as long, for a few percent. The lowest takes half the time, for an eighth more. */
const QUALITY = { small: 1, quick: 0 };
/** A larger window gains next to nothing on records, and takes time to set up. */
const WINDOW_BITS = 18;
const OWN_FILE = /^(copy|operations|draft)\./;

/** A file of the history is missing, cut short or altered. */
export class DamagedHistory extends QdbError {
  constructor(readonly path: string) {
    super('io', `${path} is damaged or missing.`);
  }
}

export function frame(content: Uint8Array | string, aim: keyof typeof QUALITY = 'small'): Uint8Array {
  const params = { [constants.BROTLI_PARAM_QUALITY]: QUALITY[aim], [constants.BROTLI_PARAM_LGWIN]: WINDOW_BITS };
  const packed = brotliCompressSync(content, { params, chunkSize: 128 * 1024 });
  const head = Buffer.alloc(FRAME_HEAD_BYTES);
  head.writeUInt32BE(packed.length);
  head.writeUInt32BE(checksum(packed), 4);
  return Buffer.concat([head, packed]);
}

/** The content of each frame of a file. It reads one at a time. */
export function* framesOf(path: string, which: 'all' | 'last' = 'all', opened?: FileHandle): Generator<Buffer> {
  const file = opened ?? (disk.stamp(path).isFile ? disk.open(path) : undefined);
  if (!file?.size) throw new DamagedHistory(path);
  for (let at = 0; at < file.size; ) {
    if (at + FRAME_HEAD_BYTES > file.size) throw new DamagedHistory(path);
    const head = viewOf(readRange(file, at, FRAME_HEAD_BYTES));
    const length = head.getUint32(0);
    at += FRAME_HEAD_BYTES + length;
    if (which === 'last' && at < file.size) continue;
    const packed = at <= file.size && readRange(file, at - length, length);
    if (!packed || length === 0 || checksum(packed) !== head.getUint32(4)) throw new DamagedHistory(path);
    yield brotliDecompressSync(packed, { chunkSize: 256 * 1024 });
  }
}

/** The files of `.qdb-history/`. All but the head are written once, under a name that is never used again. */
export class HistoryFolder {
  readonly path: string;
  #isReady = false;
  /** Syncing many files after all are written takes half the work of syncing each at once. */
  readonly #unsynced: string[] = [];

  constructor(
    readonly relation: string,
    private readonly files: FileSystem,
  ) {
    this.path = join(relation, NAMES.history);
  }

  get head(): string {
    return join(this.relation, NAMES.historyHead);
  }

  /** A head can arrive with a copied relation, so it may name only files in this folder. */
  pathOf(name: string): string {
    if (!/^\w[\w.-]*$/.test(name)) throw new DamagedHistory(this.head);
    return join(this.path, name);
  }

  list(): string[] {
    return disk.list(this.path);
  }

  /** Writes a new file, and gives its name. It is sure to be there after `sync`. */
  add(kind: string, frames: Iterable<Uint8Array>): string {
    this.#prepare();
    const name = `${kind}.${uniqueName()}`;
    const path = this.pathOf(name);
    try {
      this.files.create(path, frames);
    } catch (error) {
      discard(path, this.files);
      throw error;
    }
    this.#unsynced.push(path);
    return name;
  }

  sync(): void {
    if (this.#syncContents() > 0) this.files.sync(this.path);
  }

  replaceHead(content: Uint8Array): void {
    this.sync();
    const draft = this.pathOf(this.add('draft', [content]));
    this.#syncContents();
    this.files.rename(draft, this.head);
    this.files.sync(this.path);
  }

  /** Removes the files that are not `used`. Where they `mustGo`, one that stays is an error. */
  sweep(used: ReadonlySet<string>, mustGo = false): void {
    for (const name of this.list().filter((name) => OWN_FILE.test(name) && !used.has(name))) {
      if (mustGo) this.files.remove(join(this.path, name));
      else discard(join(this.path, name), this.files);
    }
    if (mustGo) this.files.sync(this.path);
  }

  /** Refuses a link: it could come with a cloned relation, and would send our writes and clean-ups elsewhere. */
  refuseOtherThanFolder(): void {
    if (lstatSync(this.path, { throwIfNoEntry: false })?.isDirectory() === false) {
      throw new QdbError('io', `${this.path} is a file or a link, where a folder has to be. Move it away.`);
    }
  }

  /** Gives the count of the files. */
  #syncContents(): number {
    const paths = this.#unsynced.splice(0);
    try {
      for (const path of paths) this.files.sync(path);
    } catch (error) {
      for (const path of paths) discard(path, this.files);
      throw error;
    }
    return paths.length;
  }

  #prepare(): void {
    if (this.#isReady) return;
    if (!existsSync(this.path)) {
      this.files.makeFolder(this.path);
      this.files.sync(this.relation);
    }
    hideFromGit(this.path, this.files);
    this.#isReady = true;
  }
}
