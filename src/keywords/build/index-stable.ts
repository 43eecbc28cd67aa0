import { groupBy } from '../../base/group-by.js';
import { hexFingerprint } from '../../base/hashing.js';
import { uniqueName } from '../../base/unique-name.js';
import { findBlocks, totalLength } from '../../reading/blocks.js';
import type { Cache } from '../../reading/cache.js';
import { parseKeptNumbers } from '../../reading/kept-numbers.js';
import { CACHE_NAMES } from '../../reading/names.js';
import { TextChanged } from '../../reading/storage.js';
import { encodeTableFile } from '../../reading/table-file.js';
import type { TextFile } from '../../reading/text-file.js';
import { decodeText, plainLines } from '../../records/encoding.js';
import { numberedText } from '../../records/stored-record.js';
import { INDEX_VERSION } from '../layout.js';
import type { Segment } from '../segment.js';
import {
  encodeBlocks,
  type KeysMeta,
  openSegments,
  type PlacedBlock,
  StableKeys,
  segmentAt,
  segmentFile,
} from '../stable-keys.js';
import { holds, placeInBlock, readBlock } from '../stable-text.js';
import { type BuildOptions, type BuildSegments, buildSegment, type IndexedBlock } from './build-segment.js';
import { Collector } from './collector.js';
import { findKept } from './find-kept.js';
import { numberRecords } from './number-records.js';

/** Each edit adds a segment. Past this many small ones, their text is indexed again as one. */
const MOST_SMALL_SEGMENTS = 8;
const SMALL_SEGMENT_BYTES = 512 * 1024;
/** Less text than this is indexed before a thread would have started. */
const THREAD_WORTHY_BYTES = 2 << 20;

interface Home {
  readonly segment: string;
  readonly block: IndexedBlock;
}

interface PlannedBlock {
  readonly offset: number;
  readonly length: number;
  home?: Home;
}

export interface StableJob extends BuildOptions {
  readonly cache: Cache;
  readonly text: TextFile;
  /** Absent where there are no threads. */
  readonly buildInThreads: BuildSegments | undefined;
  /** The lowest number that the pending files leave free. */
  readonly floor: number;
  /** The lines by which unnumbered records keep their numbers. */
  readonly kept: string;
  /** The index so far, which this one replaces. */
  readonly earlier: StableKeys | undefined;
  /** Whether its segments may be used again. */
  readonly reuse: boolean;
  /** Names each segment, and then the index. By default no two are ever named alike. */
  readonly newName?: () => string;
}

/** The text's blocks, with a home for those that are indexed already in a segment worth keeping. */
function planBlocks(text: TextFile, earlier: StableKeys | undefined): PlannedBlock[] {
  const known = earlier?.blocks() ?? [];
  const planned = findBlocks(text, known).map(({ offset, length, known }): PlannedBlock => {
    if (!earlier || !known) return { offset, length };
    const { name, firstSlot } = segmentAt(earlier.segments, known.firstSlot);
    const { head, hash, count, guessed } = known;
    const block = { length, head, hash, first: known.firstSlot - firstSlot, count, guessed };
    return { offset, length, home: { segment: name, block } };
  });
  const bySegment = groupBy(planned, ({ home }) => home?.segment);
  const kept = (earlier?.segments ?? []).map(({ name, size }) => {
    const blocks = bySegment.get(name) ?? [];
    const entries = blocks.reduce((sum, { home }) => sum + home!.block.count, 0);
    return { blocks, mostlyDead: entries * 2 < size, small: totalLength(blocks) < SMALL_SEGMENT_BYTES };
  });
  const crowded = kept.filter(({ small }) => small).length > MOST_SMALL_SEGMENTS;
  for (const { blocks, mostlyDead, small } of kept) {
    if (mostlyDead || (small && crowded)) for (const block of blocks) block.home = undefined;
  }
  return planned;
}

const buildInThisThread: BuildSegments = async (text, stretches, { schema }, keep) =>
  keep(buildSegment(new Collector(schema), text.handle, stretches, Number.POSITIVE_INFINITY), stretches);

/** Brings the index of `Stable` up to date, indexing only what has changed, and replaces `Stable.keys`. */
export async function indexStable(job: StableJob): Promise<StableKeys> {
  const { cache, text, earlier } = job;
  const planned = planBlocks(text, job.reuse ? earlier : undefined);
  const fresh = planned.filter(({ home }) => !home);
  const written: string[] = [];
  const isLarge = totalLength(fresh) >= THREAD_WORTHY_BYTES || job.memory !== undefined;
  const build = (isLarge && job.buildInThreads) || buildInThisThread;
  try {
    if (fresh.length > 0)
      await build(text, fresh, job, ({ parts, blocks }, run) => {
        const segment = (job.newName ?? uniqueName)();
        cache.write(segmentFile(segment), parts);
        written.push(segment);
        for (const [index, block] of blocks.entries()) run[index]!.home = { segment, block };
      });
    if (text.handle.wasRewritten?.()) throw new TextChanged();
    const names = [...new Set(planned.map(({ home }) => home!.segment))];
    const again = fresh.reduce((sum, { home }) => sum + home!.block.count, 0);
    const history =
      earlier && fresh.length < planned.length
        ? { builtAt: earlier.meta.builtAt, reindexed: earlier.meta.reindexed + again }
        : { builtAt: new Date().toISOString(), reindexed: 0 };
    const keys = writeKeys(job, names, planned, history);
    // The keys that are on the disk still need their segments.
    if (cache.isUnsaved(CACHE_NAMES.keys)) return keys;
    for (const name of earlier?.meta.segments ?? []) if (!names.includes(name)) cache.remove(segmentFile(name));
    cache.sweep(CACHE_NAMES.segments, (name) => names.includes(name));
    cache.sweep('.', (name) => !name.endsWith('.draft'));
    return keys;
  } catch (error) {
    for (const name of written) cache.remove(segmentFile(name));
    throw error;
  }
}

/** Gives the text of the record in a slot, before there are keys to find it by. It is quickest in the order of the text. */
function recordReader(text: TextFile, segments: readonly Segment[], blocks: readonly PlacedBlock[]) {
  let last: { block: PlacedBlock; bytes: Uint8Array } | undefined;
  return (slot: number): string => {
    if (!last || !holds(last.block, slot)) {
      const block = blocks.find((one) => holds(one, slot))!;
      last = { block, bytes: readBlock(text, block) };
    }
    const { start, end } = placeInBlock(segments, slot);
    return numberedText(plainLines(decodeText(last.bytes, start, end)), 0);
  };
}

function writeKeys(
  { cache, schema, text, floor, kept, newName = uniqueName }: StableJob,
  names: readonly string[],
  planned: readonly PlannedBlock[],
  history: Pick<KeysMeta, 'builtAt' | 'reindexed'>,
): StableKeys {
  const segments = openSegments(cache, names);
  const firstSlots = new Map(segments.map(({ name, firstSlot }) => [name, firstSlot]));
  const blocks = planned.map(({ offset, home }): PlacedBlock => {
    const { segment, block } = home!;
    // Spelt out, since V8 gives each object that a spread extends a shape of its own, and there can be 150,000.
    const { length, head, hash, count, guessed } = block;
    return { offset, length, head, hash, firstSlot: firstSlots.get(segment)! + block.first, count, guessed };
  });
  const { arrays, counts } = numberRecords(segments, blocks, floor, (slots) =>
    findKept(parseKeptNumbers(kept), slots, recordReader(text, segments, blocks)),
  );
  const guessed = blocks.some((block) => block.guessed);
  const meta = {
    id: newName(),
    schema: schema.definition,
    stamp: text.surveyed.stamp,
    segments: names,
    guessed,
    floor,
    keptMark: hexFingerprint(kept),
    ...counts,
    ...history,
  };
  const parts = encodeTableFile(INDEX_VERSION, meta satisfies KeysMeta, { ...arrays, blocks: encodeBlocks(blocks) });
  return new StableKeys(cache.writeAndOpen(CACHE_NAMES.keys, INDEX_VERSION, parts), segments);
}
