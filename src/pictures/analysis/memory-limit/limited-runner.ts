import { availableParallelism } from 'node:os';
import type { KnownFeature } from '../../known-features.js';
import { MOST_PROCESSES } from '../../neural/embedder.js';
import { NeuralFeature } from '../../neural/feature.js';
import { thriftyReader } from '../content.js';
import type { Runner } from '../runner.js';
import { DecoderPool } from './decoder-pool.js';
import { tidyMegabytes } from './garbage.js';

/** What a decoder adds, with an ordinary photograph in hand. */
const DECODING_MB = 100;
/** After one warning, the next is for a picture that takes this many times as much. */
const WORSE = 1.25;

const rounded = (megabytes: number) => Math.ceil(megabytes / 10) * 10;

/** Works within `memory` megabytes, for this process and all that it starts. What cannot fit is named, and still done. */
export function limitedRunner(
  memory: number,
  features: readonly KnownFeature[],
  warn: (message: string) => void,
): Runner {
  const room = memory - tidyMegabytes();
  const modelSize = features.find((feature) => feature instanceof NeuralFeature)?.processMegabytes ?? 0;
  const models = modelSize && Math.max(1, Math.min(Math.floor((room - DECODING_MB) / modelSize), MOST_PROCESSES));
  const forModels = models * modelSize;
  let tolerated = memory;
  const pool = new DecoderPool({
    megabytes: memory - forModels,
    decoders: availableParallelism(),
    onTaken(megabytes, { name }) {
      const total = megabytes + forModels;
      if (total <= tolerated) return;
      tolerated = total * WORSE;
      const share = forModels ? ` (${rounded(forModels)} for the model)` : '';
      warn(`Analysis took about ${rounded(total)} MB${share}, more than the ${memory} MB allowed, at ${name}.`);
    },
  });
  // Each picture that waits for the model starts a process, up to the most; further ones make its batches larger.
  const lanes = models > 0 && models < MOST_PROCESSES ? models : 2 * (models || availableParallelism());
  return { lanes, read: thriftyReader(), run: pool.run, close: () => pool.close() };
}
