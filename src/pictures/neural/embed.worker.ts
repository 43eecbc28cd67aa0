// Runs a model, in a process of its own: a fault in the native library then costs only an error message.
import { serveParent } from '../child-process.js';
import type { Picture } from '../features/feature.js';
import { type Model, modelFile } from './model.js';
import { Network } from './network.js';
import { loadRuntime, reasonOf } from './runtime.js';

export interface Request {
  readonly runtime: string;
  readonly model: Model;
  readonly threads: number;
  readonly pictures: readonly Picture[];
}

export type Reply = { readonly embeddings: Float32Array[] } | { readonly failure: string };

let network: Network | undefined;

async function answer({ runtime, model, threads, pictures }: Request): Promise<Reply> {
  try {
    network ??= await Network.open(loadRuntime(runtime), modelFile(model), threads);
    return { embeddings: await network.embed(pictures, model) };
  } catch (error) {
    return { failure: reasonOf(error) };
  }
}

serveParent(answer);
