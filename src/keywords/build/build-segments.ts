import { type Stretch, totalLength } from '../../store/blocks.js';
import type { TextFile } from '../../store/text-file.js';
import { buildSegment } from './build-segment.js';
import { Collector } from './collector.js';
import type { BuildOptions, Keep } from './segment-workers.js';

/** Less text than this is indexed before a worker would have started. */
const WORKER_WORTHY_BYTES = 2 << 20;

/** Indexes the stretches as segments, each handed to `keep` as soon as it is done, so that memory is bounded. */
export async function buildSegments<Part extends Stretch>(
  text: TextFile,
  stretches: readonly Part[],
  options: BuildOptions,
  keep: Keep<Part>,
): Promise<void> {
  if (stretches.length === 0) return;
  if (totalLength(stretches) >= WORKER_WORTHY_BYTES || options.memory !== undefined) {
    return (await import('./segment-workers.js')).buildInWorkers(text, stretches, options, keep);
  }
  keep(buildSegment(new Collector(options.schema), text.shared, stretches, Number.POSITIVE_INFINITY), stretches);
}
