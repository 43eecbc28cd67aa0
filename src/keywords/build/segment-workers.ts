import { availableParallelism } from 'node:os';
import { MIB } from '../../base/limits.js';
import { type Stretch, totalLength } from '../../reading/blocks.js';
import { TextChanged } from '../../reading/storage.js';
import type { TextFile } from '../../reading/text-file.js';
import { collectGarbage } from '../../system/memory.js';
import { WorkerThread } from '../../workers/thread.js';
import type { BuildOptions, BuiltSegment } from './build-segment.js';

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
function splitEvenly<Part extends Stretch>(stretches: readonly Part[], count: number): Part[][] {
  const share = totalLength(stretches) / count;
  const runs: Part[][] = Array.from({ length: count }, () => []);
  let placed = 0;
  for (const stretch of stretches) {
    runs[Math.floor(placed / share)]!.push(stretch);
    placed += stretch.length;
  }
  return runs.filter((run) => run.length > 0);
}

/** How many threads the memory allows, and the bytes that each may spend on a segment. */
function planMemory(textMegabytes: number, { memory, reporter }: BuildOptions) {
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

function shared(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

/** Each thread takes an equal part of the text, and ends a segment whenever its share of the memory is spent. */
export async function buildInWorkers<Part extends Stretch>(
  text: TextFile,
  stretches: readonly Part[],
  options: BuildOptions,
  keep: (segment: BuiltSegment, run: readonly Part[]) => void,
): Promise<void> {
  const { schema, reporter } = options;
  const total = totalLength(stretches);
  const { threads, budget } = planMemory(total / MIB, options);
  const workerData = {
    definition: schema.definition,
    text: text.converted ? shared(text.converted) : text.surveyed,
    budget,
  };
  const settings = { workerData, resourceLimits: { maxYoungGenerationSizeMb: 8 } };
  const runs = splitEvenly(stretches, threads);
  const workers = runs.map(() => new WorkerThread<Stretch[], BuiltSegment | undefined>('segment', settings));
  const progress = (done: number) => reporter.progress({ task: 'Indexing words', done, total, unit: 'bytes' });
  let done = 0;
  progress(done);
  // A function of its own, so that nothing refers to the segment when the garbage is collected.
  const buildNext = async (worker: (typeof workers)[number], left: Part[]) => {
    const [offered] = splitEvenly(left, Math.ceil(totalLength(left) / LARGEST_SEGMENT_BYTES));
    const built = await worker.call(offered!);
    if (!built) throw new TextChanged();
    const taken = left.splice(0, built.blocks.length);
    keep(built, taken);
    done += totalLength(taken);
    progress(done);
  };
  const buildRun = async (run: Part[], at: number) => {
    while (run.length > 0) {
      await buildNext(workers[at]!, run);
      if (run.length > 0) collectGarbage();
    }
  };
  try {
    await Promise.all(runs.map(buildRun));
  } finally {
    await Promise.all(workers.map((worker) => worker.stop()));
  }
  if (options.memory !== undefined) collectGarbage();
}
