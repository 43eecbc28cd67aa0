import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { orderByKey } from '../../base/number-list.js';
import { RecordSet } from '../../reading/record-set.js';
import { NO_NUMBER } from '../../records/lines.js';
import { DELETED, FAULTY, LOOSE } from '../layout.js';
import type { Segment } from '../segment.js';
import { type PlacedBlock, segmentAt, slotCountOf } from '../stable-keys.js';

export function checkedNumber(number: number): number {
  if (number <= LIMITS.recordNumber) return number;
  const wayOut = 'Give the record with the highest number a lower one, and lower Additions/NextNumber.';
  throw new QdbError('data', `No record number is left: the highest is ${LIMITS.recordNumber}. ${wayOut}`);
}

/**
 * Gives each record of `Stable` its number. The first to state a number keeps it; those with none, or with a
 * taken one, get fresh numbers in the order of the text, from `floor` or past all that are stated.
 */
export function numberRecords(segments: readonly Segment[], blocks: readonly PlacedBlock[], floor: number) {
  const slotCount = slotCountOf(segments);
  const ids = new Uint32Array(slotCount);
  const live = RecordSet.empty(slotCount);
  const inTextOrder = new Uint32Array(slotCount);
  let [nextNumber, records, faulty, previous, ascending] = [1, 0, 0, -1, true];
  for (const { firstSlot, count } of blocks) {
    if (count === 0) continue;
    const segment = segmentAt(segments, firstSlot);
    const numbers = segment.perRecord('Number').load();
    const flags = segment.perRecord('Flags').load();
    for (let slot = firstSlot, entry = firstSlot - segment.firstSlot; slot < firstSlot + count; slot++, entry++) {
      const number = numbers[entry]!;
      if (flags[entry]! & FAULTY) faulty++;
      if (number >= nextNumber && number !== NO_NUMBER) nextNumber = number + 1;
      if (flags[entry]! & (DELETED | LOOSE)) continue;
      ids[slot] = number;
      live.add(slot);
      inTextOrder[records++] = slot;
      if (number <= previous || number === NO_NUMBER) ascending = false;
      previous = number;
    }
  }

  const slots = inTextOrder.subarray(0, records);
  const firstFresh = Math.max(floor, nextNumber);
  const slotsById = ascending ? slots : new Uint32Array(slots.length);
  let unnumbered = 0;
  if (!ascending) {
    const needsNumber = new Uint8Array(slots.length);
    let placed = 0;
    previous = -1;
    for (const index of orderByKey(slots.length, (index) => ids[slots[index]!]!)) {
      const number = ids[slots[index]!]!;
      if (number === previous || number === NO_NUMBER) needsNumber[index] = 1;
      else slotsById[placed++] = slots[index]!;
      previous = number;
    }
    for (let index = 0; index < slots.length; index++) {
      if (!needsNumber[index]) continue;
      ids[slots[index]!] = checkedNumber(firstFresh + unnumbered++);
      slotsById[placed++] = slots[index]!;
    }
  }
  return { arrays: { ids, slotsById, live: live.bits }, counts: { nextNumber, firstFresh, unnumbered, faulty } };
}
