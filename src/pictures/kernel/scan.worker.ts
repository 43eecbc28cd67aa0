import { parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { type SimdCode, simdDifferences } from './differences.js';
import { type Round, takePieces } from './round.js';

/** Ending by itself, it lets go of the memory of a kernel that nobody uses any more. */
const IDLE_MS = 20_000;
/** The rounds of one scan follow closely, and a thread that sleeps between them is often woken on the busy core. */
const AWAKE_MS = 1.5;

const code = simdDifferences(workerData as SimdCode);
const idle = setTimeout(() => parentPort!.close(), IDLE_MS);

function nextRound(): Round | undefined {
  for (const end = performance.now() + AWAKE_MS; performance.now() < end; ) {
    const next = receiveMessageOnPort(parentPort!);
    if (next) return next.message;
  }
  return undefined;
}

parentPort!.on('message', (first: Round) => {
  for (let round: Round | undefined = first; round; round = nextRound()) takePieces(code, round);
  idle.refresh();
});
