import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { createGunzip } from 'node:zlib';
import { badInput } from '../incoming.js';

const CHUNK_BYTES = 1 << 18;

/** A file that can be read more than once, unpacked if it is gzipped. */
export class InputFile {
  readonly size: number;
  /** How far the present reading has come, in bytes on disk. */
  position = 0;
  readonly #gzipped: boolean;

  constructor(
    readonly path: string,
    readonly name = path,
    readonly folder = dirname(resolve(path)),
  ) {
    this.size = statSync(path).size;
    const magic = Buffer.alloc(2);
    const descriptor = openSync(path, 'r');
    try {
      readSync(descriptor, magic);
    } finally {
      closeSync(descriptor);
    }
    this.#gzipped = magic[0] === 0x1f && magic[1] === 0x8b;
  }

  /** In lower case, without the dot, and not counting `.gz`. */
  get extension(): string {
    return /\.(\w+?)(?:\.gz)?$/i.exec(this.name)?.[1]?.toLowerCase() ?? '';
  }

  async *chunks(): AsyncGenerator<Buffer> {
    const raw = createReadStream(this.path, { highWaterMark: CHUNK_BYTES });
    const stream = this.#gzipped ? raw.pipe(createGunzip({ chunkSize: CHUNK_BYTES })) : raw;
    raw.on('error', (error) => stream.destroy(error));
    try {
      for await (const chunk of stream) {
        this.position = raw.bytesRead;
        yield chunk;
      }
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).code?.startsWith('Z_')) throw error;
      throw badInput(this.name, undefined, 'This gzip file is damaged or cut short. Copy or download it again.');
    } finally {
      raw.destroy();
    }
  }

  /** Its first bytes, unpacked. */
  async head(): Promise<Buffer> {
    for await (const chunk of this.chunks()) return chunk;
    return Buffer.alloc(0);
  }
}
