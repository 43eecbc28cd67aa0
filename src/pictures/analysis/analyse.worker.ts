import { parentPort } from 'node:worker_threads';
import { type Job, runJob } from './job.js';

parentPort!.on('message', async ({ id, job }: { id: number; job: Job }) => {
  parentPort!.postMessage({ id, result: await runJob(job) });
});
