import type { Progress, UserFeature } from '../../index.js';
import { Relation } from '../../relation/relation.js';
import { asHttpFailure } from '../failure.js';
import { JOBS, type JobName } from './jobs.js';
import type { JobMessage, WorkerMessage, Workplace } from './messages.js';

const PROGRESS_EVERY_MS = 100;

/** Makes this process one of the server's workers, which is given one job at a time. */
export function takeJobs(features: readonly UserFeature[]): void {
  const relations = new Map<string, Relation>();
  const send = (message: WorkerMessage) => process.send!(message, undefined, {}, () => {});
  const onWarning = (message: string) => send({ kind: 'warning', message });
  let reportedAt = 0;
  const onProgress = (progress?: Progress) => {
    if (Date.now() - reportedAt < PROGRESS_EVERY_MS) return;
    reportedAt = Date.now();
    send({ kind: 'progress', progress });
  };

  process.on('message', async ({ relation: name, job, input }: JobMessage) => {
    try {
      const relation = relations.get(name) ?? (await Relation.open(name, { features, onProgress, onWarning }));
      relations.set(name, relation);
      const run = JOBS[job as JobName] as (place: Workplace, input: unknown) => Promise<unknown>;
      send({ kind: 'done', output: await run({ relation, keepAlive: onProgress }, input) });
    } catch (error) {
      const { status, failure } = asHttpFailure(error, onWarning);
      send({ kind: 'failed', status, failure });
    }
  });
  // Ctrl-C reaches the whole group of processes, but it is for the server to end its workers.
  process.on('SIGINT', () => {});
  process.on('disconnect', () => process.exit());
  send({ kind: 'ready' });
}
