import { serve } from '../../workers/serve.js';
import { isLarge, type Job, runJob } from './job.js';

let lastLarge: Promise<unknown> = Promise.resolve();

serve((job: Job) => {
  if (!isLarge(job)) return runJob(job);
  // Decoding several large files at once would add up their memory.
  lastLarge = lastLarge.then(() => runJob(job));
  return lastLarge;
});
