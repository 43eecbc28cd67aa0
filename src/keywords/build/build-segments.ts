import { once } from 'node:events';
import { workerFile } from '../../base/assets.js';
import type { Reporter } from '../../base/reporter.js';
import type { Schema } from '../../schema/schema.js';
import type { Stretch } from '../../store/blocks.js';
import { TextChanged, type TextFile } from '../../store/text-file.js';
import { type BuiltSegment, buildSegment } from './build-segment.js';

const MIB = 1024 * 1024;
/** Less text than this is indexed before a worker would have started. */
const WORKER_WORTHY_BYTES = 2 * MIB;
const LARGEST_SEGMENT_BYTES = 20 * MIB;
const DEFAULT_MEMORY_MB = 480;
/** Node itself, the table of record positions, and each thread's own heap. */
const PROCESS_MB = 100;
const THREAD_MB = 16;
/** Peak memory for each byte of text in a segment, with some room to spare on a museum's catalog. */
const MEMORY_PER_BYTE = 12;

export interface BuildOptions {
  readonly schema: Schema;
  readonly reporter: Reporter;
  /** Megabytes that the whole process should stay within. */
  readonly memory?: number;
}

export function totalLength(stretches: readonly Stretch[]): number {
  return stretches.reduce((sum, stretch) => sum + stretch.length, 0);
}

/** Runs of about equal length, at most `count` of them. */
function deal<Part extends Stretch>(stretches: readonly Part[], count: number): Part[][] {
  const share = totalLength(stretches) / count;
  const runs: Part[][] = Array.from({ length: count }, () => []);
  let dealt = 0;
  for (const stretch of stretches) {
    runs[Math.floor(dealt / share)]!.push(stretch);
    dealt += stretch.length;
  }
  return runs.filter((run) => run.length > 0);
}

/**
 * Indexes the stretches as segments, each handed to `keep` as soon as it is done. Memory is bounded
 * by the size of a segment, whatever the size of the text.
 */
export async function buildSegments<Part extends Stretch>(
  text: TextFile,
  stretches: readonly Part[],
  { schema, reporter, memory = DEFAULT_MEMORY_MB }: BuildOptions,
  keep: (segment: BuiltSegment, run: readonly Part[]) => void,
): Promise<void> {
  const total = totalLength(stretches);
  if (total === 0) return;
  if (total < WORKER_WORTHY_BYTES) return keep(buildSegment(schema, text.shared, stretches), stretches);

  const [{ Worker }, { availableParallelism }] = await Promise.all([import('node:worker_threads'), import('node:os')]);
  const room = memory - PROCESS_MB;
  const threads = Math.max(1, Math.min(availableParallelism(), Math.floor(room / 96), Math.floor(total / MIB)));
  const affordable = ((room / threads - THREAD_MB) * MIB) / MEMORY_PER_BYTE;
  const segmentBytes = Math.max(MIB, Math.min(LARGEST_SEGMENT_BYTES, affordable));
  const runs = deal(stretches, Math.ceil(total / segmentBytes / threads) * threads);

  const workerData = { definition: schema.definition, text: text.shared, thrifty: memory < DEFAULT_MEMORY_MB };
  const options = { workerData, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 8 } };
  const workers = Array.from({ length: threads }, () => new Worker(workerFile('segment'), options));
  const progress = (done: number) => reporter.progress({ task: 'Indexing words', done, total, unit: 'bytes' });
  let done = 0;
  progress(done);
  try {
    await Promise.all(
      workers.map(async (worker) => {
        for (let run = runs.shift(); run; run = runs.shift()) {
          worker.postMessage(run);
          const [built] = (await once(worker, 'message')) as [BuiltSegment | undefined];
          if (!built) throw new TextChanged();
          keep(built, run);
          done += totalLength(run);
          progress(done);
        }
      }),
    );
  } finally {
    runs.length = 0;
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}
