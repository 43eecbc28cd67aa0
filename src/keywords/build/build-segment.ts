import { isUtf8 } from 'node:buffer';
import type { Schema } from '../../schema/schema.js';
import { type BlockIdentity, identify, type Stretch } from '../../store/blocks.js';
import { encodeTableFile } from '../../store/table-file.js';
import { readShared, type SharedText } from '../../store/text-file.js';
import { INDEX_VERSION } from '../layout.js';
import { Collector } from './collector.js';
import { encodeSegment } from './encode-segment.js';

export interface IndexedBlock extends BlockIdentity {
  /** The place of its first entry in its segment. */
  readonly first: number;
  readonly count: number;
  /** Not valid UTF-8, so that its encoding is a guess. */
  readonly guessed: boolean;
}

export interface BuiltSegment {
  readonly parts: Uint8Array[];
  /** One for each stretch. */
  readonly blocks: IndexedBlock[];
}

export function collectBlock(collector: Collector, bytes: Buffer): IndexedBlock {
  const first = collector.size;
  collector.addBlock(bytes);
  return { ...identify(bytes), first, count: collector.size - first, guessed: !isUtf8(bytes) };
}

/** Indexes some stretches of `Stable` as one segment. */
export function buildSegment(schema: Schema, text: SharedText, stretches: readonly Stretch[]): BuiltSegment {
  const collector = new Collector(schema);
  const scratch = Buffer.allocUnsafeSlow(128 * 1024);
  const blocks = stretches.map(({ offset, length }) =>
    collectBlock(collector, readShared(text, offset, length, scratch)),
  );
  const { meta, arrays } = encodeSegment(collector);
  return { parts: encodeTableFile(INDEX_VERSION, meta, arrays), blocks };
}
