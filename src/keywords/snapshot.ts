import { RecordSet } from '../reading/record-set.js';
import type { FileHandle } from '../reading/storage.js';
import type { Survey } from '../reading/survey.js';
import type { TableFile } from '../reading/table-file.js';
import { LazyRecord, type StoredRecord } from '../records/stored-record.js';
import type { Schema } from '../schema/schema.js';
import type { PendingMeta, PendingRole } from './pending.js';
import { Segment } from './segment.js';
import { slotCountOf } from './stable-keys.js';
import type { StableText } from './stable-text.js';

/**
 * A relation as it was at one moment: `Stable`'s segments, with the pending files' segment over them.
 * Every entry has a slot, which means nothing outside this snapshot.
 */
export class Snapshot {
  readonly segments: readonly Segment[];
  readonly slotCount: number;
  /** The slots of the records that count. Never change it: copy it. */
  readonly live: RecordSet;
  readonly pending: PendingMeta | undefined;
  /** The slots from here on are the pending files'. */
  readonly firstPendingSlot: number;
  readonly #pendingSlots = new Map<number, number>();
  /** Those of the index alone, and those with `Stable`'s. */
  readonly indexHandles: readonly FileHandle[];
  readonly handles: readonly FileHandle[];

  constructor(
    readonly schema: Schema,
    readonly survey: Survey,
    readonly stable: StableText,
    private readonly overlay: TableFile<PendingMeta> | undefined,
    /** The lowest number that no record has or has had. */
    readonly nextNumber: number,
  ) {
    const { keys } = stable;
    this.pending = overlay?.meta;
    this.firstPendingSlot = keys.slotCount;
    this.segments = overlay
      ? [...keys.segments, new Segment(overlay.meta.name, keys.slotCount, overlay)]
      : keys.segments;
    this.indexHandles = [keys, ...this.segments].map(({ file }) => file.handle);
    this.handles = [stable.file.handle, ...this.indexHandles];
    this.slotCount = slotCountOf(this.segments);
    this.live = RecordSet.empty(this.slotCount);
    this.live.bits.set(keys.live().bits);
    for (const { replaces } of this.pending?.files ?? []) if (replaces !== undefined) this.live.delete(replaces);
    for (const [entry, id] of this.pending?.ids.entries() ?? []) {
      if (id < 0) continue;
      this.live.add(keys.slotCount + entry);
      this.#pendingSlots.set(id, keys.slotCount + entry);
    }
  }

  /** How many records go by a fresh number, which no `%0` line states yet. */
  get unnumberedCount(): number {
    return this.stable.keys.meta.unnumbered + (this.pending?.unnumbered.length ?? 0);
  }

  /** How many records have mistakes. */
  get faultyCount(): number {
    return this.stable.keys.meta.faulty + (this.pending?.faulty ?? 0);
  }

  idOf(slot: number): number {
    return slot < this.firstPendingSlot
      ? this.stable.keys.idOf(slot)
      : this.pending!.ids[slot - this.firstPendingSlot]!;
  }

  /** The slot of the live record of that number. */
  slotOf(id: number): number | undefined {
    const slot = this.#pendingSlots.get(id) ?? this.stable.keys.slotOf(id);
    return slot !== undefined && this.live.has(slot) ? slot : undefined;
  }

  /** The live record of that number. */
  get(id: number): StoredRecord | undefined {
    const slot = this.slotOf(id);
    return slot === undefined ? undefined : this.read(slot);
  }

  read(slot: number, distance?: number): StoredRecord & { readonly distance?: number } {
    return new LazyRecord(this.schema, this.idOf(slot), this.readEntry(slot), distance);
  }

  /** Reads and checks every part of the index that `read` will need for this slot. */
  prepare(slot: number): void {
    if (slot >= this.firstPendingSlot) this.readEntry(slot);
    else this.stable.prepare(slot);
  }

  /** Checks every page of the index. */
  verify(): void {
    for (const { file } of [this.stable.keys, ...this.segments]) file.verify();
  }

  /** An entry's bytes, as they are in its file. */
  readEntry(slot: number): Uint8Array {
    const file = this.pendingFileOf(slot);
    if (!file) return this.stable.readEntry(slot);
    const entry = slot - this.firstPendingSlot;
    const segment = this.segments.at(-1)!;
    const start = segment.perRecord('Start').at(entry);
    return this.pendingText(file).subarray(start, start + segment.perRecord('Length').at(entry));
  }

  pendingFileOf(slot: number): PendingRole | undefined {
    const entry = slot - this.firstPendingSlot;
    return entry < 0 ? undefined : this.pending!.files.find(({ first, count }) => entry < first + count);
  }

  pendingText({ offset, length }: PendingRole): Uint8Array {
    return this.overlay!.array<Uint8Array>('text').slice(offset, offset + length);
  }
}
