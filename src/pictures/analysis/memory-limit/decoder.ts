import { Child } from '../../child-process.js';
import type { Job } from '../job.js';
import type { Reply } from './decode.worker.js';

/** A process that has loaded sharp and the features. */
export const FRESH_DECODER_MB = 40;

/** glibc would otherwise keep up to 64 MB of freed blocks for each thread. */
const THRIFTY = { MALLOC_MMAP_THRESHOLD_: '1048576', MALLOC_TRIM_THRESHOLD_: '4194304', UV_THREADPOOL_SIZE: '1' };

/** The parent's end of a process that decodes. */
export class Decoder {
  readonly #child = new Child<Job, Reply>('decode', ['--max-semi-space-size=1'], THRIFTY);
  /** Megabytes, between jobs. */
  held = FRESH_DECODER_MB;
  /** Megabytes set aside for its job, if it has one. */
  granted: number | undefined;

  /** Gives an error if the process ends first. */
  async run(job: Job): Promise<Reply | Error> {
    const reply = await this.#child.ask(job);
    if (!(reply instanceof Error)) this.held = Math.max(FRESH_DECODER_MB, reply.held);
    return reply;
  }

  stop(): Promise<void> {
    this.#child.process.kill('SIGKILL');
    return this.#child.ended;
  }
}
