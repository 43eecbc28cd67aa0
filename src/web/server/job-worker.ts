import type { Progress } from '../../index.js';
import { WorkerProcess } from '../../workers/process.js';
import { fail, HttpFailure } from '../failure.js';
import type { JobMessage, JobReply, JobResult, NumberedJob, WorkerNote } from '../jobs/messages.js';

/** Under load a worker is handed small jobs for so long ahead, so that it never waits for the server to send the next. */
const HANDED_AHEAD_MS = 25;
/** One of those that has not begun by then is stuck behind a long one, and goes to another worker. */
const BEGUN_WITHIN_MS = 100;

export interface HandedJob {
  readonly message: JobMessage;
  readonly number: number;
  /** Whether it only reads and is mostly quick, so that it may wait behind another such, or be run twice. */
  readonly isSmall: boolean;
  beginBy?: number | undefined;
}

export const NOT_BEGUN = new Error('the job was not begun');
export const died = () => fail(500, 'internal', 'The process that worked on this request ended. It may lack memory.');

/**
 * A process, not a thread: a thread cannot be stopped safely in the middle of a decode, and one that runs out of
 * memory would take the server with it. Stopping it loses nothing: writes are all or nothing, and an analysis resumes.
 */
export class JobWorker<Task extends HandedJob> extends WorkerProcess<NumberedJob, JobReply, WorkerNote> {
  isReady = false;
  /** When it last began or ended a job. */
  since = Date.now();
  heardAt = Date.now();
  progress: Progress | undefined;
  /** The first is the job that it is on, and the others wait behind that. */
  readonly inHand: Task[] = [];
  /** A running mean of what its small jobs take. */
  #usualMs = HANDED_AHEAD_MS;

  get hasRoomBehind(): boolean {
    const isGettingOn = this.inHand[0]?.isSmall === true && Date.now() - this.since < BEGUN_WITHIN_MS;
    return isGettingOn && this.inHand.length * Math.max(this.#usualMs, 1) < HANDED_AHEAD_MS;
  }

  /** Throws `NOT_BEGUN` for a job that waited behind another in vain. */
  async run(task: Task, latest: number): Promise<JobResult> {
    if (this.inHand.push(task) === 1) this.#beginNext();
    else task.beginBy = Date.now() + BEGUN_WITHIN_MS;
    const { message, number, beginBy } = task;
    try {
      const reply = await this.call({ number, latest, beginBy, ...message });
      if (reply === 'late') throw NOT_BEGUN;
      if (task.isSmall) this.#usualMs += (Math.min(Date.now() - this.since, BEGUN_WITHIN_MS) - this.#usualMs) / 16;
      if ('failure' in reply) throw new HttpFailure(reply.status, reply.failure);
      return reply;
    } catch (error) {
      if (this.isAlive) throw error;
      if (task !== this.inHand[0]) throw NOT_BEGUN;
      throw error instanceof HttpFailure ? error : died();
    } finally {
      if (this.isAlive) {
        this.inHand.shift();
        this.#beginNext();
      }
    }
  }

  #beginNext(): void {
    this.since = this.heardAt = Date.now();
    this.progress = undefined;
  }
}
