import { availableParallelism } from 'node:os';
import type { Progress } from '../../index.js';
import { fail, HttpFailure } from '../failure.js';
import type { JobMessage, WorkerMessage } from '../jobs/messages.js';
import { WorkerProcess } from './worker-process.js';

/** So many workers are kept free of long jobs. */
const QUICK_WORKERS = Math.min(4, Math.max(2, availableParallelism()));
const MOST_WORKERS = QUICK_WORKERS + 4;
const MOST_WAITING = 2000;
/** A job that has run so long gets a worker started in its stead. */
const LONG_MS = 400;
/** Before this, letting a job end is cheaper than starting a new worker. */
const STOPPABLE_MS = 2000;
const SPARE_LASTS_MS = 60_000;
const WATCH_EVERY_MS = 100;

/** How many jobs of a kind run at once. Of the jobs that wait, those of an earlier lane go first. */
const LANES = { write: 1, search: Number.POSITIVE_INFINITY, picture: QUICK_WORKERS, download: 2 } as const;
export type Lane = keyof typeof LANES;

export interface Job {
  readonly message: JobMessage;
  readonly lane: Lane;
  /** Whether the asker has gone. */
  readonly isAbandoned: () => boolean;
}

interface Task extends Job {
  readonly resolve: (output: unknown) => void;
  readonly reject: (failure: HttpFailure) => void;
  readonly askedAt: number;
  progress?: Progress | undefined;
}

interface Slot {
  readonly worker: WorkerProcess;
  ready: boolean;
  task?: Task | undefined;
  /** When it last began or ended a job. */
  since: number;
  heardAt: number;
}

export interface PoolOptions {
  readonly plugins: readonly string[];
  /** How long a job may go without reporting progress. */
  readonly timeLimitSeconds: number;
  readonly warn: (message: string) => void;
}

const busy = () => fail(503, 'busy', 'The server is busy with other requests. Try again in a moment.');

/** Runs the library's work, which is synchronous for long stretches, where it can hold up no other request. */
export class Pool {
  #slots: Slot[] = [];
  readonly #waiting: Record<Lane, Task[]> = { write: [], search: [], picture: [], download: [] };
  readonly #watch = setInterval(() => this.#supervise(), WATCH_EVERY_MS);

  constructor(private readonly options: PoolOptions) {
    for (let count = 0; count < QUICK_WORKERS; count++) this.#start();
  }

  run(job: Job): Promise<unknown> {
    if (this.#waiting[job.lane].length >= MOST_WAITING) return Promise.reject(busy());
    return new Promise((resolve, reject) => {
      this.#waiting[job.lane].push({ ...job, resolve, reject, askedAt: Date.now() });
      this.#dispatch();
    });
  }

  /** Of a long task that is under way in this relation. */
  progress(relation: string): Progress | undefined {
    return this.#slots.find(({ task }) => task?.progress && task.message.relation === relation)?.task?.progress;
  }

  async close(): Promise<void> {
    clearInterval(this.#watch);
    const slots = this.#slots;
    for (const slot of slots) this.#stop(slot, busy());
    this.#refuseWaiting(() => true, busy);
    await Promise.all(slots.map(({ worker }) => worker.ended));
  }

  #start(): void {
    const worker = new WorkerProcess(this.options.plugins, (message) => this.#hear(slot, message));
    const slot: Slot = { worker, ready: false, since: Date.now(), heardAt: Date.now() };
    this.#slots.push(slot);
    worker.ended.then(() => {
      const died = () => fail(500, 'internal', 'The process that worked on this request ended. It may lack memory.');
      // Where no worker can start, nobody should be left waiting for one.
      if (!slot.ready && !this.#slots.some(({ ready }) => ready)) this.#refuseWaiting(() => true, died);
      this.#stop(slot, died());
    });
  }

  #stop(slot: Slot, reason: HttpFailure): void {
    this.#slots = this.#slots.filter((other) => other !== slot);
    slot.worker.stop();
    slot.task?.reject(reason);
  }

  #hear(slot: Slot, message: WorkerMessage): void {
    slot.heardAt = Date.now();
    if (message.kind === 'warning') this.options.warn(message.message);
    else if (message.kind === 'progress') {
      if (slot.task) slot.task.progress = message.progress;
    } else {
      if (message.kind === 'done') slot.task?.resolve(message.output);
      if (message.kind === 'failed') slot.task?.reject(new HttpFailure(message.status, message.failure));
      Object.assign(slot, { ready: true, task: undefined, since: Date.now() });
      this.#dispatch();
    }
  }

  /** The queue whose first job may run now. One that has waited long is not passed over for ever. */
  #nextQueue(): Task[] | undefined {
    const open = (Object.keys(LANES) as Lane[])
      .filter((lane) => this.#slots.filter(({ task }) => task?.lane === lane).length < LANES[lane])
      .map((lane) => this.#waiting[lane])
      .filter((queue) => queue.length > 0);
    const overdue = open.filter(([first]) => Date.now() - first!.askedAt > STOPPABLE_MS);
    return overdue.sort(([a], [b]) => a!.askedAt - b!.askedAt)[0] ?? open[0];
  }

  #dispatch(): void {
    for (;;) {
      // The oldest free worker, whose caches are the warmest, so that spare ones fall idle.
      const slot = this.#slots.find(({ ready, task }) => ready && !task);
      const task = slot && this.#nextQueue()?.shift();
      if (!slot || !task) return;
      if (task.isAbandoned()) task.reject(busy());
      else {
        Object.assign(slot, { task, since: Date.now(), heardAt: Date.now() });
        slot.worker.give(task.message);
      }
    }
  }

  #refuseWaiting(isRefused: (task: Task) => boolean, reason: () => HttpFailure): void {
    for (const lane of Object.keys(LANES) as Lane[]) {
      const kept: Task[] = [];
      for (const task of this.#waiting[lane]) {
        if (isRefused(task)) task.reject(reason());
        else kept.push(task);
      }
      this.#waiting[lane] = kept;
    }
  }

  #supervise(): void {
    const now = Date.now();
    const { timeLimitSeconds } = this.options;
    const hasRun = (slot: Slot, ms: number) => slot.task !== undefined && now - slot.since > ms;
    // A write is left to end, so that its asker learns whether it was made.
    const isStoppable = (slot: Slot) => slot.task !== undefined && slot.task.lane !== 'write';

    for (const slot of this.#slots) {
      if (isStoppable(slot) && now - slot.heardAt > timeLimitSeconds * 1000) {
        const wayOut = 'Ask for less, or start the server with a higher --time-limit.';
        this.#stop(slot, fail(422, 'limit', `This took longer than the limit of ${timeLimitSeconds} s. ${wayOut}`));
      } else if (isStoppable(slot) && hasRun(slot, STOPPABLE_MS) && slot.task!.isAbandoned()) this.#stop(slot, busy());
      else if (!slot.task && this.#slots.length > QUICK_WORKERS && now - slot.since > SPARE_LASTS_MS) {
        this.#stop(slot, busy());
      }
    }
    this.#refuseWaiting((task) => task.isAbandoned(), busy);
    this.#dispatch();
    if (!this.#nextQueue()) return;

    if (this.#slots.length === MOST_WORKERS && this.#slots.every((slot) => hasRun(slot, STOPPABLE_MS))) {
      // Long jobs hold every worker. The youngest has the least to lose.
      const [youngest] = this.#slots.filter(isStoppable).sort((a, b) => b.since - a.since);
      this.#stop(youngest!, busy());
    }
    const quick = this.#slots.filter((slot) => !hasRun(slot, LONG_MS));
    if (quick.length < QUICK_WORKERS && this.#slots.length < MOST_WORKERS) this.#start();
  }
}
