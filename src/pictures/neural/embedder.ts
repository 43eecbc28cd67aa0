import { availableParallelism } from 'node:os';
import { QdbError } from '../../base/errors.js';
import { Child } from '../child-process.js';
import type { Picture } from '../features/feature.js';
import { sha256Of } from './checksum.js';
import type { Reply, Request } from './embed.worker.js';
import { INSTALL_COMMAND, type Model, modelFile } from './model.js';
import { findRuntime } from './runtime.js';

/** Cores get more done on a picture each than on one together, but every process holds its own copy of the model. */
export const MOST_PROCESSES = Math.min(availableParallelism(), 4);
/** Larger batches fall out of the processor's cache. */
const PICTURES_A_THREAD = 2;
/** A process that has had no work for this long gives its memory back. */
const IDLE_MS = 120_000;

interface Waiting {
  readonly picture: Picture;
  resolve(embedding: Float32Array): void;
  reject(error: unknown): void;
}

/** By the model's id. They serve all the relations that are open. */
const embedders = new Map<string, Embedder>();

export function embed(model: Model, picture: Picture): Promise<Float32Array> {
  if (!embedders.has(model.id)) embedders.set(model.id, new Embedder(model));
  return embedders.get(model.id)!.embed(picture);
}

/** A process with the model loaded. It keeps this one from ending only while it works. */
class Runner {
  readonly #child = new Child<Request, Reply>('embed');
  #idle: NodeJS.Timeout | undefined;

  get isAlive(): boolean {
    return !this.#child.hasEnded && !this.#child.process.killed;
  }

  async run(request: Request): Promise<Reply> {
    const child = this.#child.process;
    clearTimeout(this.#idle);
    child.ref();
    child.channel?.ref();
    const answer = await this.#child.ask(request);
    const reply = answer instanceof Error ? { failure: answer.message } : answer;
    child.unref();
    child.channel?.unref();
    if ('failure' in reply) child.kill();
    else this.#idle = setTimeout(() => child.kill(), IDLE_MS).unref();
    return reply;
  }
}

/** Hands out the waiting pictures in batches, to processes that start as they are needed. */
class Embedder {
  readonly #threads = Math.round(availableParallelism() / MOST_PROCESSES);
  readonly #queue: Waiting[] = [];
  #resting: Runner[] = [];
  #busy = 0;

  constructor(private readonly model: Model) {}

  embed(picture: Picture): Promise<Float32Array> {
    return new Promise((resolve, reject) => {
      this.#queue.push({ picture, resolve, reject });
      if (this.#busy < MOST_PROCESSES) void this.#work();
    });
  }

  async #work(): Promise<void> {
    this.#busy++;
    while (this.#queue.length > 0) {
      const batch = this.#queue.splice(0, PICTURES_A_THREAD * this.#threads);
      try {
        const embeddings = await this.#run(batch.map(({ picture }) => picture));
        for (const [at, { resolve }] of batch.entries()) resolve(embeddings[at]!);
      } catch (error) {
        for (const { reject } of batch) reject(error);
      }
    }
    this.#busy--;
  }

  async #run(pictures: readonly Picture[]): Promise<Float32Array[]> {
    const { model } = this;
    this.#resting = this.#resting.filter(({ isAlive }) => isAlive);
    const runner = this.#resting.pop() ?? (await this.#start());
    const reply = await runner.run({ runtime: findRuntime() ?? '', model, threads: this.#threads, pictures });
    if ('failure' in reply) throw this.#failure(reply.failure);
    this.#resting.push(runner);
    return reply.embeddings;
  }

  /** Damaged weights would still run, and their vectors would be kept. */
  async #start(): Promise<Runner> {
    const file = modelFile(this.model);
    if ((await sha256Of(file)) !== this.model.sha256) throw this.#failure(`${file} is damaged`);
    return new Runner();
  }

  #failure(reason: string): QdbError {
    return new QdbError(
      'data',
      `The feature neural cannot run ${this.model.name} (${reason}). Run ${INSTALL_COMMAND} again.`,
    );
  }
}
