import { readFileSync } from 'node:fs';
import { unlessMissing } from '../../base/errors.js';
import type { Operation, Progress, UserFeature } from '../../index.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { GIVES_UP_ON_LOCK } from '../../relation/open.js';
import { notify, serve } from '../../workers/serve.js';
import { asHttpFailure } from '../failure.js';
import { JOBS, type JobName } from './jobs.js';
import type { JobContext, JobMessage, JobReply, WorkerNote } from './messages.js';
import { OpenRelations } from './open-relations.js';

const PROGRESS_EVERY_MS = 100;

const uploaded = (file: string) => unlessMissing(() => readFileSync(file));

/** Makes this process one of the server's workers, which is given one job at a time. */
export function takeJobs(features: readonly UserFeature[]): void {
  let current: { readonly warnings: string[]; operation?: number } = { warnings: [] };
  const log = (message: string) => notify<WorkerNote>({ kind: 'warning', message });
  const onWarning = (message: string) => {
    current.warnings.push(message);
    log(message);
  };
  const onOperation = ({ operation }: Operation) => {
    current.operation = operation;
  };
  let reportedAt = 0;
  const onProgress = (progress?: Progress) => {
    if (Date.now() - reportedAt < PROGRESS_EVERY_MS) return;
    reportedAt = Date.now();
    notify<WorkerNote>({ kind: 'progress', progress });
  };

  const options = { features, onProgress, onWarning, onOperation, [GIVES_UP_ON_LOCK]: true };
  const relations = new OpenRelations(options);

  serve(async ({ relation: name, job, input, user, ...asker }: JobMessage): Promise<JobReply> => {
    current = { warnings: [] };
    try {
      const relation = await relations.get(name, asker);
      const served = () => relations.all(asker);
      relation[INTERNAL].actAs({ user, command: 'web' });
      const run = JOBS[job as JobName] as (place: JobContext, input: unknown) => Promise<unknown>;
      const output = await run(
        { relation, served, uploaded, keepAlive: onProgress, warnings: current.warnings },
        input,
      );
      return { output, operation: current.operation };
    } catch (error) {
      const { status, failure } = asHttpFailure(error, log);
      return { status, failure };
    }
  });
  notify<WorkerNote>({ kind: 'ready' });
}
