import type { Reporter } from '../../base/reporter.js';
import { type BlockIdentity, identify, type Stretch } from '../../reading/blocks.js';
import type { FileHandle } from '../../reading/storage.js';
import { encodeTableFile } from '../../reading/table-file.js';
import { readRange, type TextFile } from '../../reading/text-file.js';
import type { Schema } from '../../schema/schema.js';
import { INDEX_VERSION } from '../layout.js';
import type { Collector } from './collector.js';
import { encodeSegment } from './encode-segment.js';
import { footprint } from './footprint.js';

export interface IndexedBlock extends BlockIdentity {
  /** The place of its first entry in its segment. */
  readonly first: number;
  readonly count: number;
  /** Not valid UTF-8, so that its encoding is a guess. */
  readonly guessed: boolean;
}

export interface BuiltSegment {
  readonly parts: Uint8Array[];
  /** One for each stretch that found room. */
  readonly blocks: IndexedBlock[];
}

export interface BuildOptions {
  readonly schema: Schema;
  readonly reporter: Reporter;
  /** Megabytes that the whole process should stay within. */
  readonly memory?: number;
}

/** Indexes the stretches as segments, each handed to `keep` as soon as it is done, so that memory is bounded. */
export type BuildSegments = <Part extends Stretch>(
  text: TextFile,
  stretches: readonly Part[],
  options: BuildOptions,
  keep: (segment: BuiltSegment, run: readonly Part[]) => void,
) => Promise<void>;

export function collectBlock(collector: Collector, bytes: Uint8Array): IndexedBlock {
  const first = collector.size;
  const guessed = !collector.addBlock(bytes);
  const { length, head, hash } = identify(bytes);
  return { length, head, hash, first, count: collector.size - first, guessed };
}

/** Indexes as many of the stretches of `Stable` as fit in `budget` bytes of memory, and at least one, as a segment. */
export function buildSegment(
  collector: Collector,
  text: FileHandle,
  stretches: readonly Stretch[],
  budget: number,
): BuiltSegment {
  const scratch = new Uint8Array(128 * 1024);
  const blocks: IndexedBlock[] = [];
  for (const { offset, length } of stretches) {
    blocks.push(collectBlock(collector, readRange(text, offset, length, scratch)));
    if (footprint(collector) > budget) break;
  }
  const { meta, arrays } = encodeSegment(collector);
  return { parts: encodeTableFile(INDEX_VERSION, meta, arrays), blocks };
}
