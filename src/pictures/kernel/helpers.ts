import { availableParallelism } from 'node:os';
import { WorkerThread } from '../../workers/thread.js';
import type { Differences, SimdCode } from './differences.js';
import { newRound, type Round, takePieces, waitForPieces } from './round.js';

/** More threads than this would only wait for the memory. */
const MOST_THREADS = 4;

/** Threads that join in a kernel's long scans. Nothing waits for one to start, or depends on it. */
export class Helpers {
  #threads: WorkerThread<never, never>[] = [];
  readonly #wanted = Math.min(MOST_THREADS, availableParallelism()) - 1;

  constructor(private readonly simd: SimdCode) {}

  addLinked(code: Differences, call: Round['call']): void {
    // A thread that has ended for lack of work is replaced, but not one that has crashed.
    this.#threads = this.#threads.filter(({ isAlive, crash }) => isAlive || crash);
    while (this.#threads.length < this.#wanted) this.#threads.push(new WorkerThread('scan', { workerData: this.simd }));
    const round = newRound(call);
    for (const thread of this.#threads) thread.send(round);
    takePieces(code, round);
    waitForPieces(round);
  }
}
