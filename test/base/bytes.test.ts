import { isUtf8 as nodeIsUtf8 } from 'node:buffer';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareBytes, isUtf8, joinBytes, latin1Bytes, latin1Text, utf8Bytes, utf8Text } from '../../src/base/bytes.js';

const piece = fc.oneof(
  fc.string({ unit: 'binary' }).map((text) => Buffer.from(text)),
  fc.constantFrom('\ufffd', '\ufeff', 'plain words ', 'é'.repeat(3000)).map((text) => Buffer.from(text)),
  fc.uint8Array({ maxLength: 2 }),
);
const bytes = fc.array(piece, { maxLength: 5 }).map((pieces) => Buffer.concat(pieces));

test('the helpers agree with Buffer, and one result does not spoil another', () => {
  fc.assert(
    fc.property(bytes, bytes, (a, b) => {
      const made = [utf8Bytes(a.toString()), latin1Bytes(latin1Text(b)), joinBytes([a, b])];
      expect(made.map((one) => Buffer.from(one).toString('hex'))).toEqual(
        [Buffer.from(a.toString()), b, Buffer.concat([a, b])].map((one) => one.toString('hex')),
      );
      expect([isUtf8(a), utf8Text(a), latin1Text(a)]).toEqual([nodeIsUtf8(a), a.toString(), a.toString('latin1')]);
      expect(Math.sign(compareBytes(a, b))).toBe(Buffer.compare(a, b));
    }),
    { seed: 1, numRuns: 1000 },
  );
});
