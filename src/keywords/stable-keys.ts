import { firstWhere } from '../base/number-list.js';
import type { Cache } from '../reading/cache.js';
import { CACHE_NAMES } from '../reading/names.js';
import { RecordSet } from '../reading/record-set.js';
import type { Stamp } from '../reading/stamp.js';
import { DamagedFile, type TableFile } from '../reading/table-file.js';
import type { SchemaDefinition } from '../schema/schema.js';
import { INDEX_VERSION, type SegmentMeta, slotsFor } from './layout.js';
import { Segment } from './segment.js';

export interface KeysMeta {
  /** New with every write of this file. */
  readonly id: string;
  readonly schema: SchemaDefinition;
  /** Of `Stable`, before it was read. */
  readonly stamp: Stamp;
  readonly segments: readonly string[];
  /** One past the highest number that `Stable` states. */
  readonly nextNumber: number;
  /** How many records have no number of their own, and how many of those go by a fresh one, not by one that is kept. */
  readonly unnumbered: number;
  readonly fresh: number;
  /** One past the highest number that they go by. */
  readonly pastUnnumbered: number;
  /** Where to look for a free number when none is left above the highest. */
  readonly firstSpare: number;
  /** For each kept number that another record has come to state: that number, and the slot of the one that had it. */
  readonly displaced: readonly (readonly [number, number])[];
  /** What the pending files said of numbers: the lowest that is free, and a hash of those that are kept. */
  readonly floor: number;
  readonly keptMark: string;
  readonly faulty: number;
  readonly guessed: boolean;
  /** When all of it was last built from nothing, and how many records have been indexed again since. */
  readonly builtAt: string;
  readonly reindexed: number;
}

/** A block of `Stable` and its entries' slots. */
export interface PlacedBlock {
  readonly offset: number;
  readonly length: number;
  readonly head: number;
  readonly hash: bigint;
  readonly firstSlot: number;
  readonly count: number;
  readonly guessed: boolean;
}

const BLOCK_NUMBERS = 8;

/** The blocks by slot, as the array that `StableKeys` reads. */
export function encodeBlocks(blocks: readonly PlacedBlock[]): Float64Array {
  const bySlot = blocks.toSorted((a, b) => a.firstSlot - b.firstSlot || a.count - b.count);
  const numbers = new Float64Array(blocks.length * BLOCK_NUMBERS);
  for (const [index, { firstSlot, count, offset, length, head, hash, guessed }] of bySlot.entries()) {
    const halves = [Number(hash >> 32n), Number(hash & 0xffffffffn)];
    numbers.set([firstSlot, count, offset, length, head, ...halves, Number(guessed)], index * BLOCK_NUMBERS);
  }
  return numbers;
}

export function segmentFile(name: string): string {
  return `${CACHE_NAMES.segments}/${name}`;
}

/** Opens segments and gives them their slots, one after another. */
export function openSegments(cache: Cache, names: readonly string[]): Segment[] {
  const segments: Segment[] = [];
  for (const name of names) {
    const file = cache.open<SegmentMeta>(segmentFile(name), INDEX_VERSION);
    segments.push(new Segment(name, slotCountOf(segments), file));
  }
  return segments;
}

export function slotCountOf(segments: readonly Segment[]): number {
  const last = segments.at(-1);
  return last ? last.firstSlot + slotsFor(last.size) : 0;
}

export function segmentAt(segments: readonly Segment[], slot: number): Segment {
  return segments[firstWhere(0, segments.length, (index) => segments[index]!.firstSlot > slot) - 1]!;
}

/** `Stable.keys`: which segments index `Stable`, and where each record is and what number it goes by. */
export class StableKeys {
  readonly meta: KeysMeta;
  readonly slotCount: number;
  /** Where in `slotsById` the last number was found. */
  #latest = 0;

  /** Gives undefined when it, or a segment that it names, has to be built again. */
  static open(cache: Cache): StableKeys | undefined {
    try {
      const file = cache.open<KeysMeta>(CACHE_NAMES.keys, INDEX_VERSION);
      // These names are later removed, and a cache can arrive with a copied relation.
      if (!file.meta.segments.every((name) => /^[\w-]+$/.test(name))) return undefined;
      return new StableKeys(file, openSegments(cache, file.meta.segments));
    } catch (error) {
      if (error instanceof DamagedFile) return undefined;
      throw error;
    }
  }

  constructor(
    readonly file: TableFile<KeysMeta>,
    readonly segments: readonly Segment[],
  ) {
    this.meta = file.meta;
    this.slotCount = slotCountOf(segments);
  }

  /** The slots of the valid records that `Stable` still holds. */
  live(): RecordSet {
    return new RecordSet(this.file.array<Int32Array>('live').load());
  }

  /** The slots of the records that have no number of their own, in the order of the text. */
  unnumberedSlots(): Uint32Array {
    return this.meta.unnumbered > 0 ? this.file.array<Uint32Array>('unnumbered').load() : new Uint32Array();
  }

  idOf(slot: number): number {
    return this.file.array('ids').at(slot);
  }

  slotOf(id: number): number | undefined {
    const byId = this.file.array('slotsById');
    const isAt = (index: number) => index < byId.length && this.idOf(byId.at(index)) === id;
    // A large write asks for one number after another, and for each several times.
    if (!isAt(this.#latest) && !isAt(++this.#latest)) {
      this.#latest = firstWhere(0, byId.length, (index) => this.idOf(byId.at(index)) >= id);
      if (!isAt(this.#latest)) return undefined;
    }
    return byId.at(this.#latest);
  }

  blockOf(slot: number): PlacedBlock {
    const numbers = this.file.array('blocks');
    const count = numbers.length / BLOCK_NUMBERS;
    const end = firstWhere(0, count, (index) => numbers.at(index * BLOCK_NUMBERS) > slot) * BLOCK_NUMBERS;
    return decodeBlock(numbers.slice(end - BLOCK_NUMBERS, end));
  }

  /** In the order of the text. */
  blocks(): PlacedBlock[] {
    const numbers = this.file.array('blocks').load();
    const blocks: PlacedBlock[] = [];
    for (let at = 0; at < numbers.length; at += BLOCK_NUMBERS) blocks.push(decodeBlock(numbers, at));
    return blocks.sort((a, b) => a.offset - b.offset);
  }
}

function decodeBlock(numbers: ArrayLike<number>, at = 0): PlacedBlock {
  return {
    firstSlot: numbers[at]!,
    count: numbers[at + 1]!,
    offset: numbers[at + 2]!,
    length: numbers[at + 3]!,
    head: numbers[at + 4]!,
    hash: (BigInt(numbers[at + 5]!) << 32n) | BigInt(numbers[at + 6]!),
    guessed: numbers[at + 7] === 1,
  };
}
