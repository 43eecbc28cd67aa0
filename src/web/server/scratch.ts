import { createHash, randomUUID } from 'node:crypto';
import { createWriteStream, lstatSync, mkdtempSync, readdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { unlessRefused } from '../../base/errors.js';
import { LIMITS, overUploadLimit } from '../../base/limits.js';
import { discard, realFileSystem } from '../../store/file-system.js';
import { livenessOf, ownIdentity, type ProcessIdentity } from '../../store/process-identity.js';
import { UPLOAD_ROOM } from '../editing-api.js';
import { fail } from '../failure.js';

/** A folder's name says which process it belongs to. */
const FOLDER = /^qdb-serve-(?<host>\w+)\.(?<boot>\w+)\.(?<namespace>\w+)\.(?<pid>\d+)\.(?<started>\d*)\.\w+$/;

/** Also clears away the folders of this user's servers that were killed. */
function newFolder(): string {
  for (const name of unlessRefused(() => readdirSync(tmpdir())) ?? []) {
    const owner = FOLDER.exec(name)?.groups as ProcessIdentity | undefined;
    if (!owner || livenessOf(owner) !== 'dead') continue;
    const stats = unlessRefused(() => lstatSync(join(tmpdir(), name)));
    if (stats?.isDirectory() && stats.uid === (process.getuid?.() ?? stats.uid)) discard(join(tmpdir(), name));
  }
  const { host, boot, namespace, pid, started } = ownIdentity();
  return mkdtempSync(join(tmpdir(), [`qdb-serve-${host}`, boot, namespace, pid, started, ''].join('.')));
}

export function tooLargeUpload(name = 'The picture') {
  return fail(413, 'limit', overUploadLimit(name));
}

/** A private temporary folder, for uploaded pictures and for downloads in the making. */
export class Scratch {
  /** An upload lies in it under its key. */
  readonly folder = newFolder();
  /** The size of each upload, the one that was used longest ago first. */
  readonly #uploads = new Map<string, number>();
  /** With what is still arriving. */
  #bytes = 0;

  newFile(): string {
    return join(this.folder, randomUUID());
  }

  /** Keeps an upload if `check` lets it pass, under a key that only someone who has its content can know. */
  async receive<Facts>(body: Readable, check: (file: string) => Promise<Facts>): Promise<Facts & { key: string }> {
    const draft = this.newFile();
    const hash = createHash('sha256');
    let size = 0;
    const count = (piece: Buffer) => {
      size += piece.length;
      this.#bytes += piece.length;
      if (size > LIMITS.uploadBytes) throw tooLargeUpload();
      this.#makeRoom();
      hash.update(piece);
    };
    async function* counted() {
      // Destroying the request would leave no way to tell the sender why.
      for await (const piece of body.iterator({ destroyOnReturn: false })) {
        count(piece);
        yield piece;
      }
    }
    try {
      await pipeline(counted, createWriteStream(draft));
      const facts = await check(draft);
      const key = hash.digest('hex').slice(0, 24);
      // The same picture may be here already, and open in a query.
      if (!this.#uploads.has(key)) realFileSystem.rename(draft, join(this.folder, key));
      this.#bytes += size - (this.#uploads.get(key) ?? 0);
      this.#uploads.set(key, size);
      this.find(key);
      return { key, ...facts };
    } finally {
      this.#bytes -= size;
      discard(draft);
    }
  }

  /** The file of an upload. */
  find(key: string): string {
    const size = this.#uploads.get(key);
    if (size === undefined) throw fail(404, 'not-found', 'The uploaded picture is no longer here. Upload it again.');
    this.#uploads.delete(key);
    this.#uploads.set(key, size);
    return join(this.folder, key);
  }

  close(): void {
    discard(this.folder);
  }

  #makeRoom(): void {
    for (const [key, size] of this.#uploads) {
      if (this.#bytes <= UPLOAD_ROOM.bytes && this.#uploads.size < UPLOAD_ROOM.files) break;
      this.#uploads.delete(key);
      this.#bytes -= size;
      discard(join(this.folder, key));
    }
    if (this.#bytes > UPLOAD_ROOM.bytes)
      throw fail(503, 'busy', 'Too many pictures are arriving. Try again in a moment.');
  }
}
