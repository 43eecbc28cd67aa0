// All sizes here are megabytes.
import { availableParallelism } from 'node:os';
import type { Reporter } from '../../../base/reporter.js';
import { residentMegabytes } from '../../../system/memory.js';
import { Executor } from '../../../workers/executor.js';
import { WorkerProcess } from '../../../workers/process.js';
import type { TabledFeature } from '../../known-features.js';
import { MOST_PROCESSES } from '../../neural/embedder.js';
import { LearnedFeature } from '../../neural/feature.js';
import { sharedBufferReader } from '../content.js';
import { failedJob, type Runner } from '../extract.js';
import type { Job, JobResult } from '../job.js';
import type { Reply } from './decode.worker.js';
import { estimate } from './estimate.js';
import { tidyMegabytes } from './garbage.js';

/** A process that has loaded sharp and the features. */
const FRESH_DECODER_MB = 40;
/** A decoder with an ordinary photograph in it. */
const DECODING_MB = 100;
/** After one warning, the next is for a picture that takes this many times as much. */
const WORSE = 1.25;
/** For what this process grows by between two measurements. */
const MARGIN = 12;
/** A job that needs more takes longer than a decoder does to start. */
const HEAVY = 64;
const SOMEWHAT_GROWN = FRESH_DECODER_MB + 16;
/** A decoder that has read small pictures with ImageMagick. */
const WITH_MAGICK = 180;
/** glibc would otherwise keep up to 64 MB of freed blocks for each thread. */
const SMALL_HEAP = { MALLOC_MMAP_THRESHOLD_: '1048576', MALLOC_TRIM_THRESHOLD_: '4194304', UV_THREADPOOL_SIZE: '1' };

class Decoder extends WorkerProcess<Job, Reply> {
  /** What it holds between jobs. */
  held = FRESH_DECODER_MB;
}

interface SizedJob {
  readonly job: Job;
  /** Set aside for the job while it runs. */
  readonly need: number;
}

const rounded = (megabytes: number) => Math.ceil(megabytes / 10) * 10;

/** A decoder that holds more is replaced, when room is short for a job. */
function mostKept(need: number, room: number): number {
  // The job may need ImageMagick, which is slow to load and uses again what it has grown by.
  if (need === Infinity) return Math.max(WITH_MAGICK, room / 2);
  return need > HEAVY ? FRESH_DECODER_MB : SOMEWHAT_GROWN;
}

/**
 * Runs as many jobs at once, in their order, as fit in `memory` together with this process and the models'.
 * A job that may not fit runs alone, and a warning names it if it took more.
 */
export class DecoderPool extends Executor<SizedJob, Reply, Decoder> implements Runner {
  readonly concurrency: number;
  readonly read = sharedBufferReader();
  readonly #forModels: number;
  #warnAbove: number;

  constructor(
    private readonly memory: number,
    features: readonly TabledFeature[],
    private readonly reporter: Reporter,
  ) {
    super();
    const room = memory - tidyMegabytes() - DECODING_MB;
    const learned = [...new Set(features)].filter((feature) => feature instanceof LearnedFeature);
    // A model that is not installed will not run.
    const modelSize = learned.reduce((sum, one) => sum + (one.obstacle() ? 0 : one.processMegabytes), 0);
    const models = modelSize && Math.max(1, Math.min(Math.floor(room / modelSize), MOST_PROCESSES));
    this.#forModels = models * modelSize;
    this.#warnAbove = memory;
    // Each picture that waits for the model starts a process, up to the most; further ones make its batches larger.
    this.concurrency = models > 0 && models < MOST_PROCESSES ? models : 2 * (models || availableParallelism());
  }

  async run(job: Job): Promise<JobResult> {
    const reply = await this.enqueue({ job, need: await estimate(job) })
      // The system may have ended the decoder for want of memory, through no fault of this picture.
      .catch(() => this.enqueue({ job, need: Infinity }))
      .catch((error: Error) => error);
    if (reply instanceof Error) return failedJob(job, reply);
    const total = residentMegabytes() + reply.peak + this.#forModels;
    if (total > this.#warnAbove) {
      this.#warnAbove = total * WORSE;
      const taken = `${rounded(total)} MB${this.#forModels ? ` (${rounded(this.#forModels)} for the model)` : ''}`;
      this.reporter.warn(`Analysis took about ${taken}, more than the ${this.memory} MB allowed, at ${job.name}.`);
    }
    return reply.result;
  }

  protected chooseWorker({ need }: SizedJob): Decoder | undefined {
    const { workers, idle } = this;
    const room = this.memory - this.#forModels - tidyMegabytes() - MARGIN;
    const free = workers.reduce((left, one) => left - one.held - (this.jobsOf(one)[0]?.need ?? 0), room);
    const fits = idle[0] ? need <= free : workers.length < availableParallelism() && FRESH_DECODER_MB + need <= free;
    if (!fits && idle.length < workers.length) return undefined;
    const decoder = fits ? idle[0] : this.#keepOne(need, room);
    return decoder ?? this.add(new Decoder('decode', { nodeFlags: ['--max-semi-space-size=1'], env: SMALL_HEAP }));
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
