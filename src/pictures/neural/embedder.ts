import { availableParallelism } from 'node:os';
import type { Picture } from '../features/feature.js';
import { type Model, modelFile, textHalfFile } from './model.js';
import { ModelProcesses } from './model-processes.js';
import type { SentenceEmbedding } from './text-half.js';

/** Cores get more done on a picture each than on one together, but every process holds its own copy of the model. */
export const MOST_PROCESSES = Math.min(availableParallelism(), 4);
const THREADS = Math.round(availableParallelism() / MOST_PROCESSES);
/** Larger batches fall out of the processor's cache. */
const BATCH_SIZE = 2 * THREADS;

/** By the file that they run. They serve all the relations that are open. */
const embedders = new Map<string, Embedder>();
const readers = new Map<string, ModelProcesses<{ sentence: string }, SentenceEmbedding>>();

export function embed(model: Model, picture: Picture): Promise<Float32Array> {
  const { sha256 } = model;
  const file = modelFile(model);
  if (!embedders.has(file)) {
    const setting = { worker: 'embed', file, sha256, mostProcesses: MOST_PROCESSES, threads: THREADS } as const;
    embedders.set(file, new Embedder(model, setting));
  }
  return embedders.get(file)!.embed(picture);
}

/** Only for a model that has a text half. */
export function embedSentence(model: Model, sentence: string): Promise<SentenceEmbedding> {
  const { sha256 } = model.text!;
  const file = textHalfFile(model);
  if (!readers.has(file)) {
    readers.set(file, new ModelProcesses(model, { worker: 'sentence', file, sha256, mostProcesses: 1, threads: 1 }));
  }
  return readers.get(file)!.run({ sentence });
}

/** Gathers the waiting pictures into batches. */
class Embedder extends ModelProcesses<Picture[], Float32Array[]> {
  #ofLastBatch!: Promise<Float32Array[]>;

  async embed(picture: Picture): Promise<Float32Array> {
    const batch = this.waiting.at(-1);
    const at = batch && batch.length < BATCH_SIZE ? batch.push(picture) - 1 : 0;
    if (at === 0) this.#ofLastBatch = this.run([picture]);
    return (await this.#ofLastBatch)[at]!;
  }
}
