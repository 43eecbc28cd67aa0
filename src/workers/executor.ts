import type { Worker } from './worker.js';

type AnyWorker = Pick<Worker<never, never, never>, 'isAlive' | 'exited' | 'stop'>;

/** A queue of jobs and the workers that run them. A subclass says which job goes to which worker, and when. */
export abstract class Executor<Job extends object, Result, Member extends AnyWorker> {
  /** Each worker that has not exited, oldest first, with the jobs that it is running. */
  readonly #members = new Map<Member, Job[]>();
  readonly #queue = new Map<Job, { resolve(result: Result): void; reject(error: unknown): void }>();

  /** The worker for this job, which may be a new one from `add`. With none, the job goes on waiting. */
  protected abstract chooseWorker(job: Job): Member | undefined;
  protected abstract execute(job: Job, worker: Member): Promise<Result>;

  protected chooseJob(): Job | undefined {
    return this.#queue.keys().next().value;
  }

  protected get waiting(): Job[] {
    return [...this.#queue.keys()];
  }

  protected get workers(): Member[] {
    return [...this.#members.keys()].filter(({ isAlive }) => isAlive);
  }

  protected get idle(): Member[] {
    return this.workers.filter((worker) => this.jobsOf(worker).length === 0);
  }

  protected jobsOf(worker: Member): readonly Job[] {
    return this.#members.get(worker) ?? [];
  }

  protected add(worker: Member): Member {
    this.#members.set(worker, []);
    void worker.exited.then(() => this.#members.delete(worker));
    return worker;
  }

  protected enqueue(job: Job): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#queue.set(job, { resolve, reject });
      this.dispatch();
    });
  }

  /** Starts the jobs that can start. This happens by itself whenever a job comes or ends. */
  protected dispatch(): void {
    for (let job = this.chooseJob(); job; job = this.chooseJob()) {
      const worker = this.chooseWorker(job);
      if (!worker) return;
      this.#start(job, worker);
    }
  }

  /** Takes waiting jobs out of the queue, and rejects them. */
  protected refuse(jobs: readonly Job[], reason: Error): void {
    for (const job of jobs) {
      this.#queue.get(job)!.reject(reason);
      this.#queue.delete(job);
    }
  }

  /** Resolves when the workers that have been stopped are gone. */
  protected async stoppedWorkersExited(): Promise<void> {
    await Promise.all([...this.#members.keys()].map(({ isAlive, exited }) => isAlive || exited));
  }

  /** Stops every worker. Jobs that have not ended are rejected with `reason`. */
  close(reason = new Error('the workers were stopped')): Promise<void> {
    this.refuse(this.waiting, reason);
    for (const worker of this.workers) void worker.stop(reason);
    return this.stoppedWorkersExited();
  }

  #start(job: Job, worker: Member): void {
    const { resolve, reject } = this.#queue.get(job)!;
    const running = this.#members.get(worker)!;
    this.#queue.delete(job);
    running.push(job);
    void this.execute(job, worker)
      .finally(() => running.splice(running.indexOf(job), 1))
      .then(resolve, reject)
      .then(() => this.dispatch());
  }
}
