import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { orderByKey } from '../../base/number-list.js';
import { RecordSet } from '../../reading/record-set.js';
import type { NumberArray, PagedArray } from '../../reading/table-file.js';
import { NO_NUMBER } from '../../records/lines.js';
import { DELETED, FAULTY, LOOSE } from '../layout.js';
import type { Segment } from '../segment.js';
import { type PlacedBlock, segmentAt, slotCountOf } from '../stable-keys.js';

export function checkedNumber(number: number): number {
  if (number <= LIMITS.recordNumber) return number;
  const wayOut = 'Give the record with the highest number a lower one, and lower Additions/NextNumber.';
  throw new QdbError('data', `No record number is left: the highest is ${LIMITS.recordNumber}. ${wayOut}`);
}

/** A number in the upper half of the range was most likely typed by mistake. */
const LOWER_HALF = 2 ** 31;

function spareAbove(slots: Uint32Array, ids: Uint32Array, floor: number): number {
  let spare = floor < LOWER_HALF ? floor : 1;
  for (const slot of slots) if (ids[slot]! >= spare && ids[slot]! < LOWER_HALF) spare = ids[slot]! + 1;
  return spare;
}

/** Numbers from `first` on. If too few are left there, the records must still be read, and get free ones from `spare` on. */
export function freshNumbers(count: number, first: number, spare: number, isTaken: (number: number) => boolean) {
  const hasRoom = first + count <= LIMITS.recordNumber + 1;
  const numbers: number[] = [];
  for (let number = hasRoom ? first : spare; numbers.length < count; number++) {
    if (hasRoom || !isTaken(number)) numbers.push(number);
  }
  return numbers;
}

/** A segment's numbers are kept only if the text comes back to it. All of them would be 50 MB for ten million records. */
function entryReader() {
  const visited = new Set<Segment>();
  let last: { segment: Segment; numbers: NumberArray; flags: NumberArray } | undefined;
  return (segment: Segment) => {
    if (segment !== last?.segment) {
      const read = (array: PagedArray) => (visited.has(segment) ? array.load() : array.loadOnce());
      last = { segment, numbers: read(segment.perRecord('Number')), flags: read(segment.perRecord('Flags')) };
      visited.add(segment);
    }
    return last;
  };
}

/**
 * Gives each record of `Stable` its number. The first to state a number keeps it; those with none, or with a
 * taken one, get the number that `findKept` has for their slot, or else fresh numbers in the order of the text, from
 * `floor` or past all that are stated.
 */
export function numberRecords(
  segments: readonly Segment[],
  blocks: readonly PlacedBlock[],
  floor: number,
  findKept: (slots: number[]) => Map<number, number>,
) {
  const slotCount = slotCountOf(segments);
  const ids = new Uint32Array(slotCount);
  const live = RecordSet.empty(slotCount);
  const inTextOrder = new Uint32Array(slotCount);
  let [nextNumber, records, faulty, previous, ascending] = [1, 0, 0, -1, true];
  const entriesOf = entryReader();
  for (const { firstSlot, count } of blocks) {
    if (count === 0) continue;
    const segment = segmentAt(segments, firstSlot);
    const { numbers, flags } = entriesOf(segment);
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
  if (ascending) {
    const arrays = { ids, slotsById: slots, live: live.bits };
    const firstSpare = spareAbove(slots, ids, floor);
    return {
      arrays,
      counts: { nextNumber, faulty, firstSpare, unnumbered: 0, fresh: 0, pastUnnumbered: 0, displaced: [] },
    };
  }

  const byNumber = (some: Uint32Array) => orderByKey(some.length, (index) => ids[some[index]!]!);
  const needsNumber = new Uint8Array(slots.length);
  previous = -1;
  for (const index of byNumber(slots)) {
    const number = ids[slots[index]!]!;
    if (number === previous || number === NO_NUMBER) needsNumber[index] = 1;
    previous = number;
  }
  const unnumbered = slots.filter((_, index) => needsNumber[index]);
  const taken = new Set(unnumbered.length > 0 ? slots.map((slot) => ids[slot]!) : []);
  const displaced: [number, number][] = [];
  const kept = findKept([...unnumbered]);
  let pastUnnumbered = 0;
  const give = (slot: number, number: number) => {
    ids[slot] = number;
    taken.add(number);
    pastUnnumbered = Math.max(pastUnnumbered, number + 1);
  };
  for (const [slot, number] of kept) {
    if (taken.has(number) || number > LIMITS.recordNumber) {
      displaced.push([number, slot]);
      kept.delete(slot);
    } else give(slot, number);
  }
  const fresh = unnumbered.filter((slot) => !kept.has(slot));
  const firstSpare = spareAbove(slots, ids, floor);
  const first = Math.max(floor, nextNumber, pastUnnumbered);
  const numbers = freshNumbers(fresh.length, first, firstSpare, (number) => taken.has(number));
  for (const [index, slot] of fresh.entries()) give(slot, numbers[index]!);
  const slotsById = Uint32Array.from(byNumber(slots), (index) => slots[index]!);
  return {
    arrays: { ids, slotsById, live: live.bits, unnumbered },
    counts: {
      nextNumber,
      faulty,
      firstSpare,
      unnumbered: unnumbered.length,
      fresh: fresh.length,
      pastUnnumbered,
      displaced,
    },
  };
}
