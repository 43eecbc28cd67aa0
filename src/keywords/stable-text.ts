import { allocateBytes, NO_BYTES } from '../base/bytes.js';
import { fingerprint } from '../base/hashing.js';
import { TextChanged } from '../reading/storage.js';
import type { PagedArray } from '../reading/table-file.js';
import type { TextFile } from '../reading/text-file.js';
import type { Segment } from './segment.js';
import { type PlacedBlock, type StableKeys, segmentAt } from './stable-keys.js';

export function holds(block: PlacedBlock | undefined, slot: number): boolean {
  return block !== undefined && slot >= block.firstSlot && slot < block.firstSlot + block.count;
}

export function readBlock(file: TextFile, block: PlacedBlock, scratch?: Uint8Array): Uint8Array {
  const bytes = file.read(block.offset, block.length, scratch);
  if (fingerprint(bytes) !== block.hash) throw new TextChanged();
  return bytes;
}

export function placeInBlock(segments: readonly Segment[], slot: number): { start: number; end: number } {
  const segment = segmentAt(segments, slot);
  const start = segment.perRecord('Start').at(slot - segment.firstSlot);
  return { start, end: start + segment.perRecord('Length').at(slot - segment.firstSlot) };
}

/** Reads entries of `Stable` by slot, making sure that the text is still the one that was indexed. */
export class StableText {
  #block: PlacedBlock | undefined;
  #prepared: PlacedBlock | undefined;
  /** That of the last entry that was not in `#block`. A second one from there starts a run, for which it is read whole. */
  #touched: PlacedBlock | undefined;
  /** The offsets of the blocks whose hashes have been found right. */
  readonly #checked = new Set<number>();
  /** Of the segment that was last asked for a place. */
  #places: { first: number; end: number; starts: PagedArray; lengths: PagedArray } | undefined;
  #bytes: Uint8Array = NO_BYTES;
  readonly #scratch = new Uint8Array(64 * 1024);

  constructor(
    readonly file: TextFile,
    readonly keys: StableKeys,
  ) {}

  /** With `scratch`, the bytes last only until its next use. */
  readBlock(block: PlacedBlock, scratch?: Uint8Array): Uint8Array {
    return readBlock(this.file, block, scratch);
  }

  /** As `placeInBlock`, but quick for many slots of one segment. */
  placeOf(slot: number): { start: number; end: number } {
    if (!this.#places || slot < this.#places.first || slot >= this.#places.end) {
      const segment = segmentAt(this.keys.segments, slot);
      const [starts, lengths] = [segment.perRecord('Start'), segment.perRecord('Length')];
      this.#places = { first: segment.firstSlot, end: segment.firstSlot + segment.size, starts, lengths };
    }
    const { first, starts, lengths } = this.#places;
    const start = starts.at(slot - first);
    return { start, end: start + lengths.at(slot - first) };
  }

  prepare(slot: number): void {
    this.keys.idOf(slot);
    this.placeOf(slot);
    if (!holds(this.#prepared, slot)) this.#prepared = this.keys.blockOf(slot);
  }

  readEntry(slot: number): Uint8Array {
    if (!holds(this.#block, slot)) {
      const isNext = holds(this.#touched, slot);
      const block = isNext ? this.#touched! : this.keys.blockOf(slot);
      this.#touched = block;
      if (!isNext && this.#checked.has(block.offset)) return this.#readAlone(block, slot);
      this.#block = undefined;
      this.#bytes = this.readBlock(block, this.#scratch);
      this.#block = block;
      if (this.file.surveyed.stamp.settled) this.#checked.add(block.offset);
    }
    const { start, end } = this.placeOf(slot);
    const entry = allocateBytes(end - start);
    entry.set(this.#bytes.subarray(start, end));
    return entry;
  }

  /** Scattered hits would each cost a whole block. Once its hash has been checked, the file's stamp vouches for it. */
  #readAlone(block: PlacedBlock, slot: number): Uint8Array {
    const { start, end } = this.placeOf(slot);
    const bytes = this.file.read(block.offset + start, end - start, allocateBytes(end - start));
    if (this.file.handle.wasRewritten?.()) throw new TextChanged();
    return bytes;
  }
}
