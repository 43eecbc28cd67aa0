import { combineBits, countBits, keepBitsAtMost, placesOfBits } from './bits.js';

/**
 * A key list as one bit a slot. Slots are the dense places that a snapshot gives its records,
 * so a set over a million records is 128 kB. The combining methods change the set and return it.
 */
export class RecordSet {
  constructor(readonly bits: Int32Array) {}

  static empty(slots: number): RecordSet {
    return new RecordSet(new Int32Array(Math.ceil(slots / 32)));
  }

  static of(slots: number, members: Iterable<number>): RecordSet {
    const set = RecordSet.empty(slots);
    for (const slot of members) set.add(slot);
    return set;
  }

  has(slot: number): boolean {
    return (this.bits[slot >>> 5]! & (1 << slot)) !== 0;
  }

  add(slot: number): void {
    this.bits[slot >>> 5]! |= 1 << slot;
  }

  addAll(slots: ArrayLike<number>): void {
    const { bits } = this;
    for (let at = 0; at < slots.length; at++) bits[slots[at]! >>> 5]! |= 1 << slots[at]!;
  }

  delete(slot: number): void {
    this.bits[slot >>> 5]! &= ~(1 << slot);
  }

  copy(): RecordSet {
    return new RecordSet(this.bits.slice());
  }

  /** A live view of a stretch, counted from its start, which must be a multiple of 32. */
  view(firstSlot: number, slots: number): RecordSet {
    return new RecordSet(this.bits.subarray(firstSlot >>> 5, (firstSlot + slots + 31) >>> 5));
  }

  intersect(other: RecordSet): this {
    combineBits('intersect', this.bits, other.bits);
    return this;
  }

  unite(other: RecordSet): this {
    combineBits('unite', this.bits, other.bits);
    return this;
  }

  subtract(other: RecordSet): this {
    combineBits('subtract', this.bits, other.bits);
    return this;
  }

  /** Drops the members whose number, by slot, is above the bound, which is taken as a 32-bit float. */
  keepAtMost(bound: number, numbers: Float32Array): this {
    keepBitsAtMost(this.bits, numbers, bound);
    return this;
  }

  isEmpty(): boolean {
    const { bits } = this;
    // Most sets show a member at once.
    for (let at = Math.min(bits.length, 64) - 1; at >= 0; at--) if (bits[at] !== 0) return false;
    return this.count() === 0;
  }

  count(): number {
    return countBits(this.bits);
  }

  /** The members, ascending. */
  slots(): Uint32Array {
    return placesOfBits(this.bits);
  }
}
