import { availableParallelism } from 'node:os';
import { once } from '../../base/once.js';
import type { Progress } from '../../index.js';
import { Executor } from '../../workers/executor.js';
import { fail } from '../failure.js';
import type { Audience, JobResult } from '../jobs/messages.js';
import { died, type HandedJob, JobWorker, NOT_BEGUN } from './job-worker.js';

/** So many workers are kept free of long jobs. */
const QUICK_WORKERS = Math.min(4, Math.max(2, availableParallelism()));
const MOST_WORKERS = QUICK_WORKERS + 4;
const MOST_WAITING = 2000;
/** A job that has run so long counts as long, and another worker is started for the other jobs. */
const LONG_MS = 400;
/** Before this, letting a job end is cheaper than starting a new worker. */
const STOPPABLE_MS = 2000;
const SPARE_LASTS_MS = 60_000;
const WATCH_EVERY_MS = 100;

/** How many jobs of a kind run at once. Of the jobs that wait, those of an earlier lane go first. */
const LANES = { write: 1, search: Number.POSITIVE_INFINITY, picture: QUICK_WORKERS, pyramid: 1, download: 2 } as const;
export type Lane = keyof typeof LANES;

export interface Job extends Pick<HandedJob, 'message' | 'isSmall'> {
  readonly lane: Lane;
  /** Whether the asker has gone. */
  readonly isAbandoned: () => boolean;
}

interface Task extends Job, HandedJob {
  readonly askedAt: number;
  /** Queues it once more, for a worker of its own. The first answer counts. */
  readonly queueAgain: () => void;
}

type Member = JobWorker<Task>;

export interface PoolOptions {
  readonly plugins: readonly string[];
  /** How long a job may go without reporting progress. */
  readonly timeLimitSeconds: number;
  readonly warn: (message: string) => void;
}

const busy = () => fail(503, 'busy', 'The server is busy with other requests. Try again in a moment.');

/** Runs the library's work, which is synchronous for long stretches, where it can hold up no other request. */
export class Pool extends Executor<Task, JobResult, Member> {
  readonly #watch = setInterval(() => this.#supervise(), WATCH_EVERY_MS);
  #arrived = 0;

  constructor(private readonly options: PoolOptions) {
    super();
    for (let count = 0; count < QUICK_WORKERS; count++) this.#startWorker();
  }

  async run(job: Job): Promise<JobResult> {
    if (this.waiting.filter(({ lane }) => lane === job.lane).length >= MOST_WAITING) throw busy();
    return new Promise((resolve, reject) => {
      const queueAgain = once(() =>
        this.enqueue({ ...task, isSmall: false, beginBy: undefined }).then(resolve, reject),
      );
      const task: Task = { number: ++this.#arrived, askedAt: Date.now(), beginBy: undefined, queueAgain, ...job };
      this.enqueue(task).then(resolve, (error) => (error === NOT_BEGUN ? queueAgain() : reject(error)));
    });
  }

  /** Of a long task that is under way in this relation, for such an asker: the owner's would count what is private. */
  progress(relation: string, audience: Audience): Progress | undefined {
    const isAsked = ({ message }: Task) => message.relation === relation && message.audience === audience;
    return this.workers.find((one) => one.progress && one.inHand[0] && isAsked(one.inHand[0]))?.progress;
  }

  override close(): Promise<void> {
    clearInterval(this.#watch);
    return super.close(busy());
  }

  /** The first job of the earliest lane that has room, unless a job in another has waited long. */
  protected override chooseJob(): Task | undefined {
    const { waiting } = this;
    if (waiting.every(({ lane }) => lane === 'search')) return waiting[0];
    const running = this.workers.flatMap((worker) => this.jobsOf(worker));
    const open = (Object.keys(LANES) as Lane[]).filter(
      (lane) => running.filter((task) => task.lane === lane).length < LANES[lane],
    );
    const oldest = waiting.find(({ lane }) => open.includes(lane));
    if (!oldest || Date.now() - oldest.askedAt > STOPPABLE_MS) return oldest;
    return open.flatMap((lane) => waiting.find((task) => task.lane === lane) ?? [])[0];
  }

  /** The oldest free worker, whose caches are the warmest, so that spare ones fall idle. Else the one with least in hand. */
  protected chooseWorker({ isSmall }: Task): Member | undefined {
    const free = this.idle.find(({ isReady }) => isReady);
    if (free || !isSmall) return free;
    return this.workers
      .filter(({ hasRoomBehind }) => hasRoomBehind)
      .sort((a, b) => a.inHand.length - b.inHand.length)[0];
  }

  protected async execute(task: Task, worker: Member): Promise<JobResult> {
    if (task.isAbandoned()) throw busy();
    return worker.run(task, this.#arrived);
  }

  #startWorker(): void {
    const worker = this.add(new JobWorker<Task>('serve', { args: this.options.plugins, stderr: 'inherit' }));
    worker.onNote = (note) => {
      worker.heardAt = Date.now();
      if (note.kind === 'warning') this.options.warn(note.message);
      else if (note.kind === 'progress') worker.progress = note.progress;
      else {
        worker.isReady = true;
        this.dispatch();
      }
    };
    void worker.exited.then(() => {
      // Where no worker can start, nobody should be left waiting for one.
      if (![worker, ...this.workers].some(({ isReady }) => isReady)) this.refuse(this.waiting, died());
    });
  }

  #supervise(): void {
    const now = Date.now();
    const { timeLimitSeconds } = this.options;
    const hasRun = (worker: Member, ms: number) => this.jobsOf(worker).length > 0 && now - worker.since > ms;
    // A write is left to end, so that its asker learns whether it was made.
    const isStoppable = (worker: Member) => this.jobsOf(worker).some(({ lane }) => lane !== 'write');

    for (const worker of this.workers.filter(isStoppable)) {
      if (now - worker.heardAt > timeLimitSeconds * 1000) {
        const wayOut = 'Ask for less, or start the server with a higher --time-limit.';
        void worker.stop(fail(422, 'limit', `This took longer than the limit of ${timeLimitSeconds} s. ${wayOut}`));
      } else if (hasRun(worker, STOPPABLE_MS) && this.jobsOf(worker)[0]!.isAbandoned()) void worker.stop(busy());
    }
    for (const worker of this.idle) {
      if (this.workers.length > QUICK_WORKERS && now - worker.since > SPARE_LASTS_MS) void worker.stop();
    }
    for (const task of this.workers.flatMap(({ inHand }) => inHand.slice(1)))
      if (now > task.beginBy!) task.queueAgain();
    const abandoned = this.waiting.filter((task) => task.isAbandoned());
    this.refuse(abandoned, busy());
    this.dispatch();
    if (!this.chooseJob()) return;

    if (this.workers.length === MOST_WORKERS && this.workers.every((worker) => hasRun(worker, STOPPABLE_MS))) {
      // Long jobs hold every worker. The youngest has the least to lose.
      const [youngest] = this.workers.filter(isStoppable).sort((a, b) => b.since - a.since);
      void youngest!.stop(busy());
    }
    const quick = this.workers.filter((worker) => !hasRun(worker, LONG_MS));
    if (quick.length < QUICK_WORKERS && this.workers.length < MOST_WORKERS) this.#startWorker();
  }
}
