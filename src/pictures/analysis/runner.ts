import { availableParallelism } from 'node:os';
import type { readContent } from './content.js';
import { type JobRunner, runInThisThread } from './extract.js';

/** Fewer pictures are done before a worker has started. */
const WORTH_WORKERS = 12;
/** Enough to keep a core busy while files are read and results come back. */
const PICTURES_A_CORE = 3;

/** What runs the jobs of one analysis. */
export interface Runner {
  /** How many pictures to have in hand at once. */
  readonly lanes: number;
  /** How it reads and hashes a file, if not by `readContent`. */
  readonly read?: typeof readContent;
  readonly run: JobRunner;
  close(): Promise<void>;
}

export async function quickestRunner(pictures: number): Promise<Runner> {
  const cores = availableParallelism();
  const lanes = cores * PICTURES_A_CORE;
  if (pictures < WORTH_WORKERS) return { lanes, run: runInThisThread, close: async () => {} };
  const pool = new (await import('./thread-pool.js')).ThreadPool(cores);
  return { lanes, run: pool.run, close: () => pool.close() };
}
