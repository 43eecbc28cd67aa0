import { availableParallelism } from 'node:os';
import { WorkerThread } from '../../workers/thread.js';
import type { Differences, SimdCode } from './differences.js';
import { newRound, type Round, takePieces, waitForPieces } from './round.js';

/** More threads than this would only wait for the memory. */
const MOST_THREADS = 4;

/** Threads that join in a kernel's long scans. Nothing waits for one to start, or depends on it. */
export class Helpers {
  readonly #threads = new Set<WorkerThread<never, never>>();
  #wanted = Math.min(MOST_THREADS, availableParallelism()) - 1;

  constructor(private readonly simd: SimdCode) {}

  addLinked(code: Differences, call: Round['call']): void {
    while (this.#threads.size < this.#wanted) this.#start();
    const round = newRound(call);
    for (const thread of this.#threads) thread.send(round);
    takePieces(code, round);
    waitForPieces(round);
  }

  /** A thread that has ended for lack of work is replaced at the next scan, but not one that has crashed. */
  #start(): void {
    const thread = new WorkerThread<never, never>('scan', { workerData: this.simd });
    this.#threads.add(thread);
    void thread.exited.then(() => {
      this.#threads.delete(thread);
      if (thread.crash) this.#wanted--;
    });
  }
}
