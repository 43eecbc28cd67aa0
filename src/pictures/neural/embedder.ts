import { QdbError } from '../../base/errors.js';
import type { Picture } from '../features/feature.js';
import { sha256Of } from './checksum.js';
import { INSTALL_COMMAND, type Model, modelFile } from './model.js';
import { Network } from './network.js';
import { prepare } from './prepare.js';
import { findRuntime, loadRuntime, reasonOf } from './runtime.js';

/** How long a picture waits for others to fill its batch. */
const GATHER_MS = 5;

interface Waiting {
  readonly planes: Float32Array;
  resolve(embedding: Float32Array): void;
  reject(error: unknown): void;
}

/** One model at a time serves all the relations of a process. */
let loaded: { readonly id: string; readonly embedder: Promise<Embedder> } | undefined;

export async function embed(model: Model, picture: Picture): Promise<Float32Array> {
  if (loaded?.id !== model.id) {
    const embedder = load(model);
    loaded = { id: model.id, embedder };
    // The user may mend it while the process runs.
    embedder.catch(() => {
      if (loaded?.embedder === embedder) loaded = undefined;
    });
  }
  return (await loaded.embedder).embed(picture);
}

async function load(model: Model): Promise<Embedder> {
  const file = modelFile(model);
  try {
    // Damaged weights would still run, and their vectors would be kept.
    if ((await sha256Of(file)) !== model.sha256) throw new Error(`${file} is damaged`);
    return new Embedder(await Network.open(loadRuntime(findRuntime()!), file), model);
  } catch (cause) {
    const message = `The feature neural cannot load its model (${reasonOf(cause)}). Run ${INSTALL_COMMAND} again.`;
    throw new QdbError('data', message, { cause });
  }
}

/** Gathers pictures into batches, and runs one batch at a time. */
class Embedder {
  readonly #queue: Waiting[] = [];
  #isRunning = false;

  constructor(
    private readonly network: Network,
    private readonly model: Model,
  ) {}

  embed(picture: Picture): Promise<Float32Array> {
    const planes = prepare(picture, this.model);
    return new Promise((resolve, reject) => {
      this.#queue.push({ planes, resolve, reject });
      if (!this.#isRunning) void this.#drain();
    });
  }

  async #drain(): Promise<void> {
    const { network, model } = this;
    this.#isRunning = true;
    while (this.#queue.length > 0) {
      const pause = this.#queue.length < network.batchSize ? GATHER_MS : 0;
      await new Promise((resolve) => setTimeout(resolve, pause));
      const batch = this.#queue.splice(0, network.batchSize);
      try {
        const pictures = batch.map(({ planes }) => planes);
        const embeddings = await network.embed(pictures, model.side, model.output);
        for (const [at, { resolve }] of batch.entries()) resolve(embeddings[at]!);
      } catch (cause) {
        const error = new QdbError('data', `The model ${model.name} failed (${reasonOf(cause)}).`, { cause });
        for (const { reject } of batch) reject(error);
      }
    }
    this.#isRunning = false;
  }
}
