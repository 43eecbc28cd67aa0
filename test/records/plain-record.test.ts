import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatHeader, formatInstances } from '../../src/records/format-record.js';
import { InputReader } from '../../src/records/input.js';
import { PlainRecordWriter } from '../../src/records/plain-record.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { runs } from '../support/runs.js';

const schema = parseSchema('Title alias Name Größe Subject* Copy ( Mark )');
const usual = fc.constantFrom(
  'sea',
  'a b',
  'é',
  '\x7f',
  '\x80',
  '\u07ff',
  '\u0800',
  '’',
  '\ud7ff',
  '\ue000',
  '\ufeff',
  ':',
);
const odd = fc.constantFrom(' ', '\t', '\n', '\r', '\0', '😀', '\ud83d', '\ude00', 'x'.repeat(100_000));
const text = fc
  .array(fc.oneof({ arbitrary: usual, weight: 12 }, odd), { minLength: 1, maxLength: 3 })
  .map((parts) => parts.join(''));
const other = fc.constantFrom('', null, undefined, 7, { Mark: 'a' }, [['nested']]);
const value = fc.oneof(
  { arbitrary: text, weight: 8 },
  { arbitrary: fc.array(text, { maxLength: 3 }), weight: 3 },
  other,
);
const names = fc.oneof(
  { arbitrary: fc.subarray(['Title', 'Größe', '_id', 'Subject']), weight: 3 },
  fc.shuffledSubarray(['Title', 'Name', 'title', 'Größe', 'Subject', 'Copy', 'Unknown', '_distance'], { maxLength: 3 }),
);

test('a plain record gets the text that the general way gives it, and any other is left to that', () => {
  const writer = new PlainRecordWriter(schema);
  const taken = { plain: 0, general: 0 };
  const property = fc.property(
    fc.nat(),
    names,
    fc.array(value, { minLength: 4, maxLength: 4 }),
    (id, names, values) => {
      const input = Object.fromEntries(names.map((name, at) => [name, values[at]]));
      const plain = writer.write(id, input);
      taken[plain ? 'plain' : 'general']++;
      if (!plain) return;
      const reader = new InputReader(schema);
      expect(Buffer.from(plain)).toEqual(Buffer.from(formatHeader(id) + formatInstances(reader.instances(input))));
      expect(reader.faults).toEqual([]);
    },
  );
  fc.assert(property, runs(1000));
  expect(Math.min(taken.plain, taken.general)).toBeGreaterThan(200);
});
