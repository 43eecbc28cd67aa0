import type { Differences } from './differences.js';

/** Small enough that no thread waits long for another's last piece. */
const PIECE_ROWS = 2048;
const [TAKEN, DONE] = [0, 1];

type Call = Parameters<Differences['addLinked']>;

/** One call of `addLinked`, in pieces that any thread with the kernel's memory may take. */
export interface Round {
  readonly call: Call;
  /** The rows that threads have taken, and those that they have finished. */
  readonly counters: Int32Array;
}

export function newRound(call: Call): Round {
  return { call, counters: new Int32Array(new SharedArrayBuffer(8)) };
}

/** Works until no piece is left. A thread that comes late finds none, and touches nothing. */
export function takePieces(code: Differences, { call, counters }: Round): void {
  const [chunks, count, bytes, links, probe, weights, sums, factor] = call;
  for (;;) {
    const first = Atomics.add(counters, TAKEN, PIECE_ROWS);
    if (first >= count) return;
    const rows = Math.min(PIECE_ROWS, count - first);
    code.addLinked(chunks, rows, bytes, links + first * 4, probe, weights, sums + first * 4, factor);
    if (Atomics.add(counters, DONE, rows) + rows === count) Atomics.notify(counters, DONE);
  }
}

export function waitForPieces({ call: [, count], counters }: Round): void {
  for (let done = Atomics.load(counters, DONE); done < count; done = Atomics.load(counters, DONE)) {
    Atomics.wait(counters, DONE, done);
  }
}
