// Runs a model, in a process of its own: a fault in the native library then costs only an error message.
import { serve } from '../../workers/serve.js';
import type { Picture } from '../features/feature.js';
import { type Model, modelFile } from './model.js';
import { Network } from './network.js';
import { loadRuntime } from './runtime.js';

export interface Request {
  readonly runtime: string;
  readonly model: Model;
  readonly threads: number;
  readonly pictures: readonly Picture[];
}

let network: Network | undefined;

serve(async ({ runtime, model, threads, pictures }: Request) => {
  network ??= await Network.open(loadRuntime(runtime), modelFile(model), threads);
  return network.embed(pictures, model);
});
