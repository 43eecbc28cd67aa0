// All sizes here are megabytes.
import { residentMegabytes } from '../../../base/memory.js';
import { Executor } from '../../../workers/executor.js';
import { WorkerProcess } from '../../../workers/process.js';
import { failedJob } from '../extract.js';
import type { Job, JobResult } from '../job.js';
import type { Reply } from './decode.worker.js';
import { estimate } from './estimate.js';
import { tidyMegabytes } from './garbage.js';

/** A process that has loaded sharp and the features. */
const FRESH_DECODER_MB = 40;
/** For what this process takes between two looks at its size. */
const MARGIN = 12;
/** A job that needs more takes longer than a decoder does to start. */
const HEAVY = 64;
const SOMEWHAT_GROWN = FRESH_DECODER_MB + 16;
/** A decoder that has read small pictures with ImageMagick. */
const WITH_MAGICK = 180;
/** glibc would otherwise keep up to 64 MB of freed blocks for each thread. */
const THRIFTY = { MALLOC_MMAP_THRESHOLD_: '1048576', MALLOC_TRIM_THRESHOLD_: '4194304', UV_THREADPOOL_SIZE: '1' };

class Decoder extends WorkerProcess<Job, Reply> {
  /** What it holds between jobs. */
  held = FRESH_DECODER_MB;
}

interface SizedJob {
  readonly job: Job;
  /** Set aside for the job while it runs. */
  readonly need: number;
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
export class DecoderPool extends Executor<SizedJob, Reply, Decoder> {
  constructor(private readonly bounds: Bounds) {
    super();
  }

  run = async (job: Job): Promise<JobResult> => {
    const reply = await this.enqueue({ job, need: await estimate(job) })
      // The system may have ended the decoder for want of memory, through no fault of this picture.
      .catch(() => this.enqueue({ job, need: Infinity }))
      .catch((error: Error) => error);
    if (reply instanceof Error) return failedJob(job, reply);
    this.bounds.onTaken(residentMegabytes() + reply.peak, job);
    return reply.result;
  };

  protected chooseWorker({ need }: SizedJob): Decoder | undefined {
    const { workers, idle } = this;
    const room = this.bounds.megabytes - tidyMegabytes() - MARGIN;
    const free = workers.reduce((left, one) => left - one.held - (this.jobsOf(one)[0]?.need ?? 0), room);
    const fits = idle[0] ? need <= free : workers.length < this.bounds.decoders && FRESH_DECODER_MB + need <= free;
    if (!fits && idle.length < workers.length) return undefined;
    const decoder = fits ? idle[0] : this.#keepOne(need, room);
    return decoder ?? this.add(new Decoder('decode', { nodeFlags: ['--max-semi-space-size=1'], env: THRIFTY }));
  }

  /** Makes all the room that can be made, while no job runs. */
  #keepOne(need: number, room: number): Decoder | undefined {
    const kept = this.workers.find(({ held }) => held <= mostKept(need, room));
    for (const decoder of this.workers) if (decoder !== kept) void decoder.stop();
    return kept;
  }

  protected async execute({ job }: SizedJob, decoder: Decoder): Promise<Reply> {
    await this.stoppedWorkersExited();
    const reply = await decoder.call(job);
    decoder.held = Math.max(FRESH_DECODER_MB, reply.held);
    return reply;
  }
}
