import { workerData } from 'node:worker_threads';
import { LONGEST_POOLED } from '../../base/bytes.js';
import { loadHashing } from '../../base/hashing.js';
import type { Stretch } from '../../reading/blocks.js';
import { type FileHandle, memoryFile, TextChanged } from '../../reading/storage.js';
import type { SurveyedFile } from '../../reading/survey.js';
import { openSurveyed } from '../../reading/text-file.js';
import { Schema, type SchemaDefinition } from '../../schema/schema.js';
import { disk } from '../../store/disk.js';
import { collectGarbage } from '../../system/memory.js';
import { serve } from '../../workers/serve.js';
import { type BuiltSegment, buildSegment } from './build-segment.js';
import { Collector } from './collector.js';

const { definition, text, budget } = workerData as {
  definition: SchemaDefinition;
  text: SurveyedFile | Uint8Array;
  budget: number;
};
const schema = new Schema(definition);
let handle: FileHandle | undefined;
let built = 0;

/** Gives undefined if the text has changed. */
async function build(stretches: Stretch[]): Promise<BuiltSegment | undefined> {
  await loadHashing();
  const collector = new Collector(schema);
  // Only now: with no collector alive, V8 would drop the code that it has compiled for one.
  if (built++ > 0) collectGarbage();
  try {
    handle ??= text instanceof Uint8Array ? memoryFile(text) : openSurveyed(disk, text);
    return buildSegment(collector, handle, stretches, budget);
  } catch (error) {
    if (error instanceof TextChanged) return undefined;
    throw error;
  }
}

// Small parts share their memory with others, so it cannot be handed over.
serve(build, (segment) => segment?.parts.filter(({ length }) => length > LONGEST_POOLED) ?? []);
