// Analyses one picture at a time, in a process of its own: a decoder's memory is all freed only when its process ends.
import { readFileSync } from 'node:fs';
import { residentMegabytes } from '../../../system/memory.js';
import { serve } from '../../../workers/serve.js';
import { loadSharp } from '../../decode/source.js';
import { type Job, type JobResult, runJob } from '../job.js';
import { tidyMegabytes } from './garbage.js';

export interface Reply {
  readonly result: JobResult;
  /** The megabytes that this process holds now, and the most that it is known to have held for this job. */
  readonly held: number;
  readonly peak: number;
}

/** Of what Node and sharp take at the start, all but this is code that the parent has in memory anyway. */
const OWN_START_MB = 20;
let shared: number | undefined;

function highestMegabytes(): number {
  // On Linux, maxRSS starts from the parent's size.
  const status = process.platform === 'linux' ? readFileSync('/proc/self/status', 'latin1') : '';
  return Number(/^VmHWM:\s*(\d+)/m.exec(status)?.[1] ?? process.resourceUsage().maxRSS) / 1024;
}

serve(async (job: Job): Promise<Reply> => {
  // The estimates count on one thread.
  (await loadSharp()).concurrency(1);
  shared ??= residentMegabytes() - OWN_START_MB;
  const before = highestMegabytes();
  const result = await runJob(job);
  const after = highestMegabytes();
  const peak = after > before ? after : residentMegabytes();
  return { result, held: tidyMegabytes() - shared, peak: peak - shared };
});
