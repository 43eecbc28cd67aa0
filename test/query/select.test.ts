import fc from 'fast-check';
import { expect, test } from 'vitest';
import { contenders } from '../../src/query/select.js';
import { RecordSet } from '../../src/reading/record-set.js';

test('the contenders hold the nearest members and all their ties, and nothing but members', () => {
  const slot = fc.tuple(fc.oneof(fc.nat(40), fc.constant(Infinity)), fc.boolean());
  fc.assert(
    fc.property(fc.array(slot, { maxLength: 1200, size: 'max' }), fc.nat(12), (slots, count) => {
      const distances = Float32Array.from(slots, ([distance]) => distance);
      const members = [...slots.keys()].filter((at) => slots[at][1]);
      const set = RecordSet.of(slots.length, members);
      const sorted = members.map((at) => distances[at]).sort((a, b) => a - b);
      const bound = count === 0 ? -1 : (sorted[count - 1] ?? Infinity);
      const isNear = (at) => distances[at] <= bound;
      const found = [...contenders(set, distances, count)];
      expect(found.filter(isNear)).toEqual(members.filter(isNear));
      expect(found.filter((at) => !set.has(at))).toEqual([]);
      expect([...set.copy().keepAtMost(bound, distances).slots()]).toEqual(members.filter(isNear));
    }),
    { seed: 3 },
  );
});
