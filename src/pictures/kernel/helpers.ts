import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { workerFile } from '../../base/assets.js';
import type { Differences, SimdCode } from './differences.js';
import { newRound, type Round, takePieces, waitForPieces } from './round.js';

/** More threads than this would only wait for the memory. */
const MOST_THREADS = 4;

/** Threads that join in a kernel's long scans. Nothing waits for one to start, or depends on it. */
export class Helpers {
  readonly #workers = new Set<Worker>();
  #wanted = Math.min(MOST_THREADS, availableParallelism()) - 1;

  constructor(private readonly simd: SimdCode) {}

  addLinked(code: Differences, call: Round['call']): void {
    while (this.#workers.size < this.#wanted) this.#start();
    const round = newRound(call);
    for (const worker of this.#workers) worker.postMessage(round);
    takePieces(code, round);
    waitForPieces(round);
  }

  #start(): void {
    // Loaded only now: a single query from the shell starts no helper, and a scan cannot await.
    const threads: typeof import('node:worker_threads') = createRequire(import.meta.url)('node:worker_threads');
    const worker = new threads.Worker(workerFile('scan'), { workerData: this.simd, execArgv: [] });
    worker.on('error', () => this.#wanted--);
    worker.on('exit', () => this.#workers.delete(worker));
    worker.unref();
    this.#workers.add(worker);
  }
}
