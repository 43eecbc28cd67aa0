import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RecordSet } from '../../src/reading/record-set.js';

const members = (slots) =>
  fc.uniqueArray(fc.oneof(fc.nat(slots - 1), fc.nat(Math.min(slots - 1, 40)), fc.constant(slots - 1)), {
    maxLength: 60,
  });

test('sets of any length combine as lists of numbers do, and a view changes nothing beside it', () => {
  const cases = fc
    .constantFrom(1, 33, 96, 131_072, 131_073, 400_000)
    .chain((slots) => fc.tuple(fc.constant(slots), members(slots), members(slots)));
  fc.assert(
    fc.property(cases, ([slots, a, b]) => {
      const expected = {
        intersect: a.filter((slot) => b.includes(slot)),
        unite: [...new Set([...a, ...b])],
        subtract: a.filter((slot) => !b.includes(slot)),
      };
      for (const [how, list] of Object.entries(expected)) {
        const after = 32 + Math.ceil(slots / 32) * 32;
        const whole = RecordSet.of(after + 1, [31, ...a.map((slot) => slot + 32), after]);
        const set = whole.view(32, slots)[how](RecordSet.of(slots, b));
        expect([...set.slots()]).toEqual(list.sort((x, y) => x - y));
        expect([set.count(), set.isEmpty(), whole.count()]).toEqual([list.length, list.length === 0, list.length + 2]);
      }
    }),
    { seed: 1, numRuns: 100 },
  );
});

test('a full set gives every slot', () => {
  const slots = new RecordSet(new Int32Array(9000).fill(-1)).slots();
  expect([slots.length, slots.findIndex((slot, at) => slot !== at)]).toEqual([288_000, -1]);
});

test('a bound keeps the members that are not above it', () => {
  const number = fc.oneof(fc.float({ noNaN: true }), fc.constantFrom(0, -0, 1, Infinity));
  const runs = fc.array(fc.tuple(number, fc.integer({ min: 1, max: 90 })), { minLength: 1 });
  fc.assert(
    fc.property(runs, number, (lengths, bound) => {
      const numbers = Float32Array.from(lengths.flatMap(([value, length]) => Array(length).fill(value)));
      const slots = [...numbers.keys()].filter((slot) => slot % 7 !== 0);
      const kept = RecordSet.of(numbers.length, slots).keepAtMost(bound, numbers);
      expect([...kept.slots()]).toEqual(slots.filter((slot) => numbers[slot] <= bound));
    }),
    { seed: 1, numRuns: 500 },
  );
});
