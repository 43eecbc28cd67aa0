import { startChild } from '../../child-process.js';
import type { Job } from '../job.js';
import type { Reply } from './decode.worker.js';

/** A process that has loaded sharp and the features. */
export const FRESH_DECODER_MB = 40;

/** glibc would otherwise keep up to 64 MB of freed blocks for each thread. */
const THRIFTY = { MALLOC_MMAP_THRESHOLD_: '1048576', MALLOC_TRIM_THRESHOLD_: '4194304', UV_THREADPOOL_SIZE: '1' };

/** The parent's end of a process that decodes. */
export class Decoder {
  readonly #child = startChild('decode', ['--max-semi-space-size=1'], THRIFTY);
  readonly #ended = new Promise<Error>((resolve) => {
    this.#child.on('error', resolve);
    this.#child.on('exit', (status, signal) =>
      resolve(new Error(`its process ended with ${signal ?? `status ${status}`}`)),
    );
  });
  #end: Error | undefined;
  #settle: ((reply: Reply | Error) => void) | undefined;
  /** Megabytes, between jobs. */
  held = FRESH_DECODER_MB;
  /** Megabytes set aside for its job, if it has one. */
  granted: number | undefined;

  constructor() {
    this.#child.on('message', (reply: Reply) => {
      this.held = Math.max(FRESH_DECODER_MB, reply.held);
      this.#settle?.(reply);
    });
    void this.#ended.then((end) => {
      this.#end = end;
      this.#settle?.(end);
    });
  }

  /** Gives an error if the process ends first. */
  async run(job: Job): Promise<Reply | Error> {
    if (this.#end) return this.#end;
    return new Promise((resolve) => {
      this.#settle = resolve;
      this.#child.send(job);
    });
  }

  async stop(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#ended;
  }
}
