import type { Snapshot } from '../keywords/snapshot.js';
import type { PlacedBlock } from '../keywords/stable-keys.js';
import type { RecordSet } from '../reading/record-set.js';
import { decodeText, plainLines } from '../records/encoding.js';
import type { Place } from './operation.js';

/** The lines between two records, from the first that has text. Undefined if all are blank. */
export function linesBetween(bytes: Uint8Array): string | undefined {
  if (bytes.length < 2) return undefined;
  const text = plainLines(decodeText(bytes));
  return text.trim() === '' ? undefined : text.replace(/^\s*\n/, '').replace(/\n?$/, '\n');
}

/** The order of the records in a snapshot's `Stable`, and where each lies. */
export class StableOrder {
  /** The slots of its records in the order of the text, with those that a pending file replaces or deletes. */
  readonly slots: Uint32Array;
  readonly #positions: Uint32Array;
  readonly #blockOffsets: Float64Array;

  constructor(private readonly snapshot: Snapshot) {
    const { keys } = snapshot.stable;
    const live = keys.live();
    this.slots = new Uint32Array(live.count());
    this.#positions = new Uint32Array(keys.slotCount);
    this.#blockOffsets = new Float64Array(this.slots.length);
    let position = 0;
    for (const block of keys.blocks()) {
      for (const slot of recordSlots(block, live)) {
        this.#positions[slot] = position;
        this.#blockOffsets[position] = block.offset;
        this.slots[position++] = slot;
      }
    }
  }

  /** Among `slots`; undefined if `Stable` does not hold the record. */
  positionOf(id: number): number | undefined {
    const slot = this.snapshot.stable.keys.slotOf(id);
    return slot === undefined ? undefined : this.#positions[slot];
  }

  /** What lies between the record before this position and the one at it, and its offset in the file. */
  gapBefore(position: number): { offset: number; bytes: Uint8Array } {
    const { file } = this.snapshot.stable;
    const offset = position === 0 ? 0 : this.#offset(position - 1, 'end');
    const end = position === this.slots.length ? file.size : this.#offset(position, 'start');
    return { offset, bytes: file.read(offset, end - offset) };
  }

  placeOf(id: number): Place {
    const { snapshot, slots } = this;
    const position = this.positionOf(id);
    if (position === undefined) return {};
    const idAt = (position: number) => snapshot.stable.keys.idOf(slots[position]!);
    let before = position - 1;
    while (before >= 0 && snapshot.slotOf(idAt(before)) === undefined) before--;
    return { follows: before < 0 ? null : idAt(before), above: linesBetween(this.gapBefore(position).bytes) };
  }

  #offset(position: number, edge: 'start' | 'end'): number {
    return this.#blockOffsets[position]! + this.snapshot.stable.placeOf(this.slots[position]!)[edge];
  }
}

/** The slots of a block that hold records. */
export function recordSlots({ firstSlot, count }: PlacedBlock, live: RecordSet): number[] {
  const slots: number[] = [];
  for (let slot = firstSlot; slot < firstSlot + count; slot++) if (live.has(slot)) slots.push(slot);
  return slots;
}
