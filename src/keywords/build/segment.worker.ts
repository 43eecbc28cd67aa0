import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { parentPort, workerData } from 'node:worker_threads';
import { loadHashing } from '../../base/hashing.js';
import { Schema, type SchemaDefinition } from '../../schema/schema.js';
import type { Stretch } from '../../store/blocks.js';
import { type SharedText, TextChanged } from '../../store/text-file.js';
import { buildSegment } from './build-segment.js';

const { definition, text, thrifty } = workerData as {
  definition: SchemaDefinition;
  text: SharedText;
  thrifty: boolean;
};
const schema = new Schema(definition);

/** V8 lets several segments' arrays pile up before it frees them. Making it do so sooner costs it its compiled code. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  runInNewContext('gc()');
}

let built = 0;

parentPort!.on('message', async (stretches: Stretch[]) => {
  await loadHashing();
  if (thrifty && built++ > 0) collectGarbage();
  try {
    const { parts, blocks } = buildSegment(schema, text, stretches);
    const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
    let filled = 0;
    for (const part of parts) {
      whole.set(part, filled);
      filled += part.length;
    }
    parentPort!.postMessage({ parts: [whole], blocks }, [whole.buffer]);
  } catch (error) {
    if (!(error instanceof TextChanged)) throw error;
    parentPort!.postMessage(undefined);
  }
});
