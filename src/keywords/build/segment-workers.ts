import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { workerFile } from '../../base/assets.js';
import { MIB } from '../../base/limits.js';
import { collectGarbage } from '../../base/memory.js';
import { type Stretch, totalLength } from '../../store/blocks.js';
import { TextChanged, type TextFile } from '../../store/text-file.js';
import type { BuiltSegment } from './build-segment.js';
import type { BuildOptions, Keep } from './build-segments.js';

/** Every query pays a little for each segment, and an edit for all of one that it leaves mostly dead. */
const LARGEST_SEGMENT_BYTES = 48 * MIB;
/** For all threads together. It keeps a million records within 512 MB. */
const DEFAULT_ROOM_MB = 400;
/** Node itself; the tables of blocks and records, for each megabyte of text; each thread's own heap. */
const PROCESS_MB = 80;
const TABLES_SHARE = 1 / 20;
const THREAD_MB = 24;
const LEAST_BUDGET_MB = 16;
/** A further thread is not worth the many segments that smaller budgets would make. */
const FAIR_BUDGET_MB = 96;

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

/** How many threads the memory allows, and the bytes that each may spend on a segment. */
function share(textMegabytes: number, { memory, reporter }: BuildOptions) {
  const fixed = PROCESS_MB + textMegabytes * TABLES_SHARE;
  const room = memory === undefined ? DEFAULT_ROOM_MB : memory - fixed;
  const mostThreads = Math.min(availableParallelism(), Math.floor(textMegabytes));
  const threads = Math.max(1, Math.min(mostThreads, Math.floor(room / (THREAD_MB + FAIR_BUDGET_MB))));
  const megabytes = room / threads - THREAD_MB;
  if (megabytes < LEAST_BUDGET_MB) {
    const least = Math.ceil(fixed + THREAD_MB + LEAST_BUDGET_MB);
    reporter.warn(`Indexing words can take ${least} MB, more than the ${memory} MB allowed.`);
  }
  return { threads, budget: Math.max(LEAST_BUDGET_MB, megabytes) * MIB };
}

/** Each thread takes an equal part of the text, and ends a segment whenever its share of the memory is spent. */
export async function buildInWorkers<Part extends Stretch>(
  text: TextFile,
  stretches: readonly Part[],
  options: BuildOptions,
  keep: Keep<Part>,
): Promise<void> {
  const { schema, reporter } = options;
  const total = totalLength(stretches);
  const { threads, budget } = share(total / MIB, options);
  const workerData = { definition: schema.definition, text: text.shared, budget };
  const settings = { workerData, execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 8 } };
  const crew = deal(stretches, threads).map((run) => ({ run, worker: new Worker(workerFile('segment'), settings) }));
  const progress = (done: number) => reporter.progress({ task: 'Indexing words', done, total, unit: 'bytes' });
  let done = 0;
  progress(done);
  const buildNext = async (worker: Worker, left: Part[]) => {
    const [offered] = deal(left, Math.ceil(totalLength(left) / LARGEST_SEGMENT_BYTES));
    worker.postMessage(offered);
    const [built] = (await once(worker, 'message')) as [BuiltSegment | undefined];
    if (!built) throw new TextChanged();
    const taken = left.splice(0, built.blocks.length);
    keep(built, taken);
    done += totalLength(taken);
    progress(done);
  };
  try {
    await Promise.all(
      crew.map(async ({ run, worker }) => {
        await buildNext(worker, run);
        while (run.length > 0) {
          collectGarbage();
          await buildNext(worker, run);
        }
      }),
    );
  } finally {
    for (const { run } of crew) run.length = 0;
    await Promise.all(crew.map(({ worker }) => worker.terminate()));
  }
  if (options.memory !== undefined) collectGarbage();
}
