import { NumberList } from '../base/number-list.js';

function bitCount(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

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

  intersect({ bits: other }: RecordSet): this {
    const { bits } = this;
    for (let i = 0; i < bits.length; i++) bits[i]! &= other[i]!;
    return this;
  }

  unite({ bits: other }: RecordSet): this {
    const { bits } = this;
    for (let i = 0; i < bits.length; i++) bits[i]! |= other[i]!;
    return this;
  }

  subtract({ bits: other }: RecordSet): this {
    const { bits } = this;
    for (let i = 0; i < bits.length; i++) bits[i]! &= ~other[i]!;
    return this;
  }

  isEmpty(): boolean {
    const { bits } = this;
    for (let i = 0; i < bits.length; i++) if (bits[i] !== 0) return false;
    return true;
  }

  count(): number {
    const { bits } = this;
    let count = 0;
    for (let i = 0; i < bits.length; i++) if (bits[i] !== 0) count += bitCount(bits[i]!);
    return count;
  }

  /** The members, ascending. */
  slots(): Uint32Array {
    const { bits } = this;
    const slots = new NumberList();
    for (let i = 0; i < bits.length; i++) {
      for (let word = bits[i]!; word !== 0; word &= word - 1) slots.push(i * 32 + 31 - Math.clz32(word & -word));
    }
    return slots.toArray();
  }
}
