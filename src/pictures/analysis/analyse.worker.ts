import { oneAtATime } from '../../base/one-at-a-time.js';
import { serve } from '../../workers/serve.js';
import { isLarge, type Job, runJob } from './job.js';

/** Decoding several large files at once would add up their memory. */
const inTurn = oneAtATime();

serve((job: Job) => (isLarge(job) ? inTurn(() => runJob(job)) : runJob(job)));
