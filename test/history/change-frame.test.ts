import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ChangeFrame, lengthOf } from '../../src/history/change-frame.js';
import { runs } from '../support/runs.js';

const piece = fc.oneof(
  fc.constantFrom('"', '\\', '\n', '\0', '\x1f', ' ', '\x7f', 'é', '’', '😀', 'word'),
  fc.string(),
);
const text = fc
  .tuple(fc.array(piece, { maxLength: 12 }), fc.constantFrom(1, 1, 1, 1, 1, 1, 1, 9000))
  .map(([pieces, times]) => pieces.join('').repeat(times));
const change = fc.record({ id: fc.nat(), before: text, after: text, inBytes: fc.boolean() });
const frames = fc.array(fc.array(fc.array(change, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 }), {
  maxLength: 2,
});

test('a frame is what JSON.stringify makes of its changes, whether they come as text or as bytes', () => {
  const property = fc.property(frames, (frames) => {
    const frame = new ChangeFrame();
    for (const operations of frames) {
      const expected = operations.map((changes, operation) => ({
        operation,
        changes: changes.map(({ id, before, after, inBytes }) => {
          frame.add(
            operation,
            inBytes ? { id, before: Buffer.from(before), after: Buffer.from(after) } : { id, before, after },
          );
          return { id, before, after };
        }),
      }));
      expect(frame.length).toBe(
        expected.flatMap(({ changes }) => changes).reduce((sum, one) => sum + lengthOf(one), 0),
      );
      expect(Buffer.from(JSON.stringify(expected)).equals(frame.take())).toBe(true);
    }
  });
  fc.assert(property, runs(100));
});
