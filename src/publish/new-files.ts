import { realFileSystem } from '../store/file-system.js';
import { WorkerThread } from '../workers/thread.js';

const BATCH_BYTES = 1024 * 1024;
/** With more than so many unanswered, the thread is the slower side, and the caller waits. */
const MOST_BATCHES = 8;

/** Files that do not exist yet, with their contents one after another. */
export interface FileBatch {
  readonly files: readonly (readonly [path: string, length: number])[];
  readonly bytes: Uint8Array;
}

export function createFiles({ files, bytes }: FileBatch): void {
  let at = 0;
  for (const [path, length] of files) {
    realFileSystem.create(path, [bytes.subarray(at, at + length)]);
    at += length;
  }
}

/** Creates many small files in a second thread, since that takes the system as long as it takes us to fill them. */
export class NewFiles {
  #thread: WorkerThread<FileBatch, void> | undefined;
  #files: [path: string, length: number][] = [];
  #contents: Uint8Array[] = [];
  #bytes = 0;
  readonly #sent: Promise<void>[] = [];

  add(path: string, content: Uint8Array): void {
    this.#files.push([path, content.length]);
    this.#contents.push(content);
    this.#bytes += content.length;
  }

  /** To be awaited now and then. It throws if a file could not be created. */
  async keepUp(): Promise<void> {
    if (this.#bytes < BATCH_BYTES) return;
    this.#thread ??= new WorkerThread('new-files');
    const answer = this.#thread.call(this.#takeBatch());
    // A failure is thrown when its turn comes to be awaited.
    answer.catch(() => {});
    if (this.#sent.push(answer) > MOST_BATCHES) await this.#sent.shift();
  }

  /** After it, all files are there. A few need no thread. */
  async finish(): Promise<void> {
    createFiles(this.#takeBatch());
    await Promise.all(this.#sent);
  }

  /** The thread is stopped only between batches, so that it leaves no file open or half written. */
  async close(): Promise<void> {
    await Promise.allSettled(this.#sent);
    await this.#thread?.stop();
  }

  #takeBatch(): FileBatch {
    const batch = { files: this.#files, bytes: Buffer.concat(this.#contents) };
    [this.#files, this.#contents, this.#bytes] = [[], [], 0];
    return batch;
  }
}
