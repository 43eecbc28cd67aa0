// Runs a model's text half, in a process of its own: a fault in the native library then costs only an error message.
import { disk } from '../../store/disk.js';
import { serve } from '../../workers/serve.js';
import { textHalfFile, vocabularyFile } from './model.js';
import type { Request } from './model-processes.js';
import { loadRuntime } from './runtime.js';
import { TextHalf } from './text-half.js';

let half: TextHalf | undefined;

serve(async ({ runtime, model, threads, input }: Request<{ sentence: string }>) => {
  half ??= await TextHalf.open(loadRuntime(runtime), textHalfFile(model), vocabularyFile(model), threads);
  // On Windows an open file would keep the model from being removed or installed again.
  return half.embed(input.sentence, model).finally(disk.closeFiles);
});
