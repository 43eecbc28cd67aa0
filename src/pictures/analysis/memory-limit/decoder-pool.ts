// All sizes here are megabytes.
import { residentMegabytes } from '../../../base/memory.js';
import { failedJob } from '../extract.js';
import type { Job, JobResult } from '../job.js';
import type { Reply } from './decode.worker.js';
import { Decoder, FRESH_DECODER_MB } from './decoder.js';
import { estimate } from './estimate.js';
import { tidyMegabytes } from './garbage.js';

/** For what this process takes between two looks at its size. */
const MARGIN = 12;
/** A job that needs more takes longer than a decoder does to start. */
const HEAVY = 64;
const SOMEWHAT_GROWN = FRESH_DECODER_MB + 16;
/** A decoder that has read small pictures with ImageMagick. */
const WITH_MAGICK = 180;

interface Waiting {
  readonly job: Job;
  readonly need: number;
  resolve(reply: Reply | Error): void;
}

export interface Bounds {
  /** For this process and its decoders together. */
  readonly megabytes: number;
  readonly decoders: number;
  /** Told after each job what this process and that job's decoder took. */
  onTaken(megabytes: number, job: Job): void;
}

/** A decoder that holds more is replaced, when room is short for a job. */
function mostKept(need: number, room: number): number {
  // The job may need ImageMagick, which is slow to load and uses again what it has grown by.
  if (need === Infinity) return Math.max(WITH_MAGICK, room / 2);
  return need > HEAVY ? FRESH_DECODER_MB : SOMEWHAT_GROWN;
}

/** Runs as many jobs at once as fit in the memory, in their order. One that may not fit runs alone. */
export class DecoderPool {
  readonly #queue: Waiting[] = [];
  readonly #decoders = new Set<Decoder>();
  #stopping: Promise<unknown> = Promise.resolve();

  constructor(private readonly bounds: Bounds) {}

  async run(job: Job): Promise<JobResult> {
    let reply = await this.#enqueue(job, await estimate(job));
    // The system may have ended the decoder for want of memory, through no fault of this picture.
    if (reply instanceof Error) reply = await this.#enqueue(job, Infinity);
    if (reply instanceof Error) return failedJob(job, reply);
    this.bounds.onTaken(residentMegabytes() + reply.peak, job);
    return reply.result;
  }

  async close(): Promise<void> {
    for (const decoder of this.#decoders) this.#stop(decoder);
    await this.#stopping;
  }

  #enqueue(job: Job, need: number): Promise<Reply | Error> {
    return new Promise((resolve) => {
      this.#queue.push({ job, need, resolve });
      this.#dispatch();
    });
  }

  #dispatch(): void {
    while (this.#queue.length > 0) {
      const { need } = this.#queue[0]!;
      const all = [...this.#decoders];
      const idle = all.filter(({ granted }) => granted === undefined);
      const room = this.bounds.megabytes - tidyMegabytes() - MARGIN;
      const free = all.reduce((left, { held, granted = 0 }) => left - held - granted, room);
      const fits = idle[0] ? need <= free : all.length < this.bounds.decoders && FRESH_DECODER_MB + need <= free;
      if (!fits && idle.length < all.length) return;
      const decoder = (fits ? idle[0] : this.#keepOne(need, room)) ?? new Decoder();
      this.#decoders.add(decoder);
      decoder.granted = need;
      void this.#work(decoder, this.#queue.shift()!);
    }
  }

  /** Makes all the room that can be made, while no job runs. */
  #keepOne(need: number, room: number): Decoder | undefined {
    const kept = [...this.#decoders].find(({ held }) => held <= mostKept(need, room));
    for (const decoder of this.#decoders) if (decoder !== kept) this.#stop(decoder);
    return kept;
  }

  async #work(decoder: Decoder, { job, resolve }: Waiting): Promise<void> {
    await this.#stopping;
    const reply = await decoder.run(job);
    decoder.granted = undefined;
    if (reply instanceof Error) this.#stop(decoder);
    resolve(reply);
    this.#dispatch();
  }

  #stop(decoder: Decoder): void {
    this.#decoders.delete(decoder);
    const [earlier, own] = [this.#stopping, decoder.stop()];
    this.#stopping = earlier.then(() => own);
  }
}
