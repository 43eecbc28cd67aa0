import { parentPort, workerData } from 'node:worker_threads';
import { type SimdCode, simdDifferences } from './differences.js';
import { type Round, takePieces } from './round.js';

/** Ending by itself, it lets go of the memory of a kernel that nobody uses any more. */
const IDLE_MS = 20_000;

const code = simdDifferences(workerData as SimdCode);
const idle = setTimeout(() => parentPort!.close(), IDLE_MS);

parentPort!.on('message', (round: Round) => {
  takePieces(code, round);
  idle.refresh();
});
