import type { Progress, UserFeature } from '../../index.js';
import { GIVES_UP_ON_LOCK } from '../../relation/open.js';
import { Relation } from '../../relation/relation.js';
import { notify, serve } from '../../workers/serve.js';
import { asHttpFailure } from '../failure.js';
import { JOBS, type JobName } from './jobs.js';
import type { JobContext, JobMessage, JobReply, WorkerNote } from './messages.js';

const PROGRESS_EVERY_MS = 100;

/** Makes this process one of the server's workers, which is given one job at a time. */
export function takeJobs(features: readonly UserFeature[]): void {
  const relations = new Map<string, Relation>();
  const onWarning = (message: string) => notify<WorkerNote>({ kind: 'warning', message });
  let reportedAt = 0;
  const onProgress = (progress?: Progress) => {
    if (Date.now() - reportedAt < PROGRESS_EVERY_MS) return;
    reportedAt = Date.now();
    notify<WorkerNote>({ kind: 'progress', progress });
  };

  const options = { features, onProgress, onWarning, [GIVES_UP_ON_LOCK]: true };

  serve(async ({ relation: name, job, input }: JobMessage): Promise<JobReply> => {
    try {
      const relation = relations.get(name) ?? (await Relation.open(name, options));
      relations.set(name, relation);
      const run = JOBS[job as JobName] as (place: JobContext, input: unknown) => Promise<unknown>;
      return { output: await run({ relation, keepAlive: onProgress }, input) };
    } catch (error) {
      const { status, failure } = asHttpFailure(error, onWarning);
      return { status, failure };
    }
  });
  notify<WorkerNote>({ kind: 'ready' });
}
