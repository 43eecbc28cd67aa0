import { parentPort } from 'node:worker_threads';
import { type Job, runJob } from './job.js';

let lastLarge: Promise<unknown> = Promise.resolve();

parentPort!.on('message', async ({ id, job }: { id: number; job: Job }) => {
  // A file comes by its path only when it is large, and decoding several of those at once would add up their memory.
  const isLarge = typeof job.source === 'string';
  const result = isLarge ? lastLarge.then(() => runJob(job)) : runJob(job);
  if (isLarge) lastLarge = result;
  parentPort!.postMessage({ id, result: await result });
});
