import { availableParallelism } from 'node:os';
import { QdbError } from '../../base/errors.js';
import { Executor } from '../../workers/executor.js';
import { WorkerProcess } from '../../workers/process.js';
import type { Picture } from '../features/feature.js';
import { isSound } from './checksum.js';
import type { Request } from './embed.worker.js';
import { INSTALL_COMMAND, type Model, modelFile } from './model.js';
import { findRuntime, reasonOf } from './runtime.js';

/** Cores get more done on a picture each than on one together, but every process holds its own copy of the model. */
export const MOST_PROCESSES = Math.min(availableParallelism(), 4);
const THREADS = Math.round(availableParallelism() / MOST_PROCESSES);
/** Larger batches fall out of the processor's cache. */
const BATCH_SIZE = 2 * THREADS;
/** A process that has had no work for this long gives its memory back. */
const IDLE_MS = 120_000;

/** By the model's id. They serve all the relations that are open. */
const embedders = new Map<string, Embedder>();

export function embed(model: Model, picture: Picture): Promise<Float32Array> {
  if (!embedders.has(model.id)) embedders.set(model.id, new Embedder(model));
  return embedders.get(model.id)!.embed(picture);
}

class ModelProcess extends WorkerProcess<Request, Float32Array[]> {
  /** Set once it has done a batch. */
  idleTimer: NodeJS.Timeout | undefined;
}

/** Hands out the waiting pictures in batches, to processes that start as they are needed. */
class Embedder extends Executor<Picture[], Float32Array[], ModelProcess> {
  #ofLastBatch!: Promise<Float32Array[]>;

  constructor(private readonly model: Model) {
    super();
  }

  async embed(picture: Picture): Promise<Float32Array> {
    const batch = this.waiting.at(-1);
    const at = batch && batch.length < BATCH_SIZE ? batch.push(picture) - 1 : 0;
    if (at === 0) this.#ofLastBatch = this.enqueue([picture]);
    return (await this.#ofLastBatch)[at]!;
  }

  protected chooseWorker(): ModelProcess | undefined {
    return this.idle[0] ?? (this.workers.length < MOST_PROCESSES ? this.add(new ModelProcess('embed')) : undefined);
  }

  protected async execute(pictures: Picture[], worker: ModelProcess): Promise<Float32Array[]> {
    const { model } = this;
    clearTimeout(worker.idleTimer);
    try {
      // A new process is about to load the weights. Damaged ones would still run, and their vectors would be kept.
      if (!worker.idleTimer && !(await isSound(model))) throw new Error(`${modelFile(model)} is damaged`);
      const embeddings = await worker.call({ runtime: findRuntime() ?? '', model, threads: THREADS, pictures });
      worker.idleTimer = setTimeout(() => worker.stop(), IDLE_MS).unref();
      return embeddings;
    } catch (error) {
      void worker.stop();
      const problem = `The feature neural cannot run ${model.name} (${reasonOf(error)})`;
      throw new QdbError('data', `${problem}. Run ${INSTALL_COMMAND} again.`);
    }
  }
}
