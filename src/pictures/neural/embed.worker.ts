// Runs a model, in a process of its own: a fault in the native library then costs only an error message.
import { serve } from '../../workers/serve.js';
import type { Picture } from '../features/feature.js';
import { modelFile } from './model.js';
import type { Request } from './model-processes.js';
import { Network } from './network.js';
import { loadRuntime } from './runtime.js';

let network: Network | undefined;

serve(async ({ runtime, model, threads, input }: Request<Picture[]>) => {
  network ??= await Network.open(loadRuntime(runtime), modelFile(model), threads);
  return network.embed(input, model);
});
