import { workerData } from 'node:worker_threads';
import { loadHashing } from '../../base/hashing.js';
import { collectGarbage } from '../../base/memory.js';
import { Schema, type SchemaDefinition } from '../../schema/schema.js';
import type { Stretch } from '../../store/blocks.js';
import { type SharedText, TextChanged } from '../../store/text-file.js';
import { serve } from '../../workers/serve.js';
import { type BuiltSegment, buildSegment } from './build-segment.js';
import { Collector } from './collector.js';

const { definition, text, budget } = workerData as { definition: SchemaDefinition; text: SharedText; budget: number };
const schema = new Schema(definition);
let built = 0;

/** Gives undefined if the text has changed. */
async function build(stretches: Stretch[]): Promise<BuiltSegment | undefined> {
  await loadHashing();
  const collector = new Collector(schema);
  // Only now: with no collector alive, V8 would drop the code that it has compiled for one.
  if (built++ > 0) collectGarbage();
  try {
    return buildSegment(collector, text, stretches, budget);
  } catch (error) {
    if (error instanceof TextChanged) return undefined;
    throw error;
  }
}

// Small parts share their memory with others, so it cannot be handed over.
serve(build, (segment) => segment?.parts.filter(({ length }) => length >= Buffer.poolSize) ?? []);
