import { availableParallelism } from 'node:os';
import { Executor } from '../../workers/executor.js';
import { WorkerThread } from '../../workers/thread.js';
import { failedJob, type Runner } from './extract.js';
import { isLarge, type Job, type JobResult } from './job.js';

/** A thread that has been busy for this share of its time, over long enough to have warmed up, needs help. */
const SATURATED = 0.92;
const WARM_UP_MS = 1000;
const CORES = availableParallelism();

class AnalysisThread extends WorkerThread<Job, JobResult> {
  constructor() {
    super('analyse');
  }

  get isSaturated(): boolean {
    const { active, utilization } = this.thread.performance.eventLoopUtilization();
    return active > WARM_UP_MS && utilization > SATURATED;
  }
}

/**
 * Runs jobs on up to a thread a core, several on each, so that one picture's features are extracted while the next is
 * decoded. Close it only when no job is running: stopping a thread in the middle of a decode can crash the process.
 */
export class ThreadPool extends Executor<Job, JobResult, AnalysisThread> implements Runner {
  run(job: Job): Promise<JobResult> {
    return this.enqueue(job).catch(() => runAlone(job));
  }

  /**
   * The decoder has threads of its own, which do about half of the work, and every new thread costs a warm-up. So the
   * second half of the threads start only when the first cannot keep up.
   */
  protected chooseWorker(job: Job): AnalysisThread {
    const { length, 0: leastBusy } = this.workers.sort((a, b) => this.jobsOf(a).length - this.jobsOf(b).length);
    if (!leastBusy) return this.add(new AnalysisThread());
    const needsHelp = this.idle.length === 0 && (length < CORES / 2 || isLarge(job) || leastBusy.isSaturated);
    return needsHelp && length < CORES ? this.add(new AnalysisThread()) : leastBusy;
  }

  protected execute(job: Job, thread: AnalysisThread): Promise<JobResult> {
    return thread.call(job);
  }
}

/** Any of a thread's pictures may have killed it. Each is tried again alone, so that only the one at fault fails. */
async function runAlone(job: Job): Promise<JobResult> {
  const thread = new AnalysisThread();
  const result = await thread.call(job).catch((error) => failedJob(job, error));
  await thread.stop();
  return result;
}
