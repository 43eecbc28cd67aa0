import { Worker } from 'node:worker_threads';
import { workerFile } from '../../base/assets.js';
import { failedJob } from './extract.js';
import { isLarge, type Job, type JobResult } from './job.js';

/** A worker that has been busy for this share of its time, over long enough to have warmed up, needs help. */
const SATURATED = 0.92;
const WARM_UP_MS = 1000;

/** A worker with its jobs in progress. Several at once let it extract one picture while the next is decoded. */
class Analyst {
  // The parent's flags, such as --input-type or a loader, are not meant for this script.
  readonly #worker = new Worker(workerFile('analyse'), { execArgv: [] });
  readonly #waiting = new Map<number, (outcome: JobResult | Error) => void>();
  #nextId = 0;
  alive = true;

  constructor() {
    let cause = new Error('the decoder stopped');
    this.#worker.on('message', ({ id, result }: { id: number; result: JobResult }) => {
      this.#waiting.get(id)!(result);
      this.#waiting.delete(id);
    });
    this.#worker.on('error', (error: Error) => {
      cause = error;
    });
    this.#worker.on('exit', () => {
      this.alive = false;
      for (const settle of this.#waiting.values()) settle(cause);
    });
  }

  get load(): number {
    return this.#waiting.size;
  }

  get isSaturated(): boolean {
    const { active, utilization } = this.#worker.performance.eventLoopUtilization();
    return active > WARM_UP_MS && utilization > SATURATED;
  }

  /** Gives an error if the worker dies first. */
  run(job: Job): Promise<JobResult | Error> {
    const id = this.#nextId++;
    this.#worker.postMessage({ id, job });
    return new Promise((resolve) => this.#waiting.set(id, resolve));
  }

  async stop(): Promise<void> {
    await this.#worker.terminate();
  }
}

/**
 * Runs jobs on up to `size` workers. The decoder has threads of its own, which do about half of the work, and every
 * worker costs a warm-up; so the second half of the workers start only when the first cannot keep up.
 */
export class WorkerPool {
  #analysts: Analyst[] = [];

  constructor(private readonly size: number) {}

  async run(job: Job): Promise<JobResult> {
    const result = await this.#leastBusy(job).run(job);
    if (!(result instanceof Error)) return result;
    // Any of the worker's pictures may have killed it. Each gets a worker to itself, so that only the guilty one fails.
    const analyst = new Analyst();
    const second = await analyst.run(job);
    await analyst.stop();
    return second instanceof Error ? failedJob(job, second) : second;
  }

  /** Only when no job is running: stopping a worker in the middle of a decode can take the process with it. */
  async close(): Promise<void> {
    await Promise.all(this.#analysts.map((analyst) => analyst.stop()));
  }

  #leastBusy(job: Job): Analyst {
    this.#analysts = this.#analysts.filter(({ alive }) => alive).sort((a, b) => a.load - b.load);
    const { length, 0: best } = this.#analysts;
    const isNeeded = !best || (best.load > 0 && (length < this.size / 2 || isLarge(job) || best.isSaturated));
    if (isNeeded && length < this.size) this.#analysts.unshift(new Analyst());
    return this.#analysts[0]!;
  }
}
