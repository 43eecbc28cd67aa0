import { parentPort } from 'node:worker_threads';
import { isLarge, type Job, runJob } from './job.js';

let lastLarge: Promise<unknown> = Promise.resolve();

parentPort!.on('message', async ({ id, job }: { id: number; job: Job }) => {
  // Decoding several large files at once would add up their memory.
  const result = isLarge(job) ? lastLarge.then(() => runJob(job)) : runJob(job);
  if (isLarge(job)) lastLarge = result;
  parentPort!.postMessage({ id, result: await result });
});
