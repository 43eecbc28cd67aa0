import { readFileSync } from 'node:fs';
import { unlessMissing } from '../../base/errors.js';
import { oneAtATime } from '../../base/one-at-a-time.js';
import type { Operation, Progress, UserFeature } from '../../index.js';
import { INTERNAL } from '../../relation/internal-calls.js';
import { GIVES_UP_ON_LOCK } from '../../relation/open.js';
import { notify, serve } from '../../workers/serve.js';
import { asHttpFailure } from '../failure.js';
import { JOBS, type JobName } from './jobs.js';
import type { JobContext, JobReply, NumberedJob, WorkerNote } from './messages.js';
import { OpenRelations } from './open-relations.js';
import { READING_JOBS } from './reading-jobs.js';

const PROGRESS_EVERY_MS = 100;

const uploaded = (file: string) => unlessMissing(() => readFileSync(file));

/** Makes this process one of the server's workers, which does one job at a time. */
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
  // A look at the files is fresh enough for every job that had arrived before it, so those that wait share one.
  let latest = 0;
  let round = { latest };

  const take = async (message: NumberedJob): Promise<JobReply> => {
    const { relation: name, job, input, user, asBytes, number, beginBy } = message;
    if (beginBy !== undefined && Date.now() > beginBy) return 'late';
    if (number > round.latest) round = { latest };
    current = { warnings: [] };
    try {
      const relation = await relations.get(name, message);
      const served = () => relations.all(message);
      relation[INTERNAL].actAs({ user, command: 'web' });
      const run = JOBS[job as JobName] as (place: JobContext, input: unknown) => Promise<unknown>;
      const work = () => run({ relation, served, uploaded, keepAlive: onProgress, warnings: current.warnings }, input);
      const output = await (job in READING_JOBS ? relation[INTERNAL].inRound(round, work) : work());
      return {
        output: asBytes && typeof output === 'string' ? Buffer.from(output) : output,
        operation: current.operation,
      };
    } catch (error) {
      const { status, failure } = asHttpFailure(error, log);
      return { status, failure };
    }
  };
  const inTurn = oneAtATime();
  serve((message: NumberedJob) => {
    latest = message.latest;
    return inTurn(() => take(message));
  });
  notify<WorkerNote>({ kind: 'ready' });
}
