// The kernel reads plain records and splits plain values by itself. These hold it equal to the scanner and to splitWords.
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { isUtf8 } from '../../src/base/bytes.js';
import { Collector } from '../../src/keywords/build/collector.js';
import { encodeSegment } from '../../src/keywords/build/encode-segment.js';
import { CHARACTERS } from '../../src/keywords/build/kernel/kernel.js';
import { decodeText } from '../../src/records/encoding.js';
import { Scanner } from '../../src/records/scanner.js';
import { parseSchema } from '../../src/schema/parse-schema.js';
import { readingsOf } from '../../src/schema/words.js';
import { runs } from '../support/runs.js';

const schema = parseSchema(
  'Title alias T\nTag*\nCode separators ""\nPath separators "/"\nSize type integer\nNote exclude\nPart (Name Bit (Kind*)*)*\nOnce (Name)',
  'Schema',
);

function indexOf(blocks) {
  const collector = new Collector(schema);
  for (const block of blocks) collector.addBlock(block);
  return encodeSegment(collector);
}

const oneOf = (...choices) => fc.constantFrom(...choices);
const value = oneOf(
  '',
  'a',
  ' a b ',
  'a\r',
  '\tb: c\t',
  '12',
  '+ x',
  '# no',
  "l'eau Qur'an",
  'é',
  'a long value, of more than eight bytes',
);
const field = (indent, ...names) => fc.tuple(oneOf(...names), value).map(([name, text]) => `${indent}${name}: ${text}`);
const plainLine = fc.oneof(
  field('', 'Title', 'Tag', 'Tag', 'Code', 'Size', 'Note'),
  fc.tuple(oneOf('Part:', 'Part: ', 'Once:'), field('  ', 'Name')).map((lines) => lines.join('\n')),
  field('     ', 'Kind').map((line) => `Part:\n Bit:\n${line}\n   Kind: k\n Name: n`),
  fc.tuple(field('', 'Tag'), oneOf('+', ' + ', '+  '), value).map(([line, plus, text]) => `${line}\n${plus}${text}`),
);
const oddLine = fc.oneof(
  field('  ', 'Name', 'Kind', 'Title', 'Bit'),
  field('', 'title', 'T', 'Title ', 'Unknown', 'Part', '\ufeffTag', '\tName', '\rTag'),
  oneOf('# note', '+ more', '\t+ more', 'stray', ' ', '\t', '\r', '%0 V 3', ':'),
);
const header = oneOf(
  '%0 V 7\n',
  '%0 V 12\n',
  '%0 V 123456789 \n',
  '',
  '',
  '%0 V 4294967294\n',
  '%0 I 5\n',
  '%0 V\n',
  '%0 V 1 x\n',
  ' %0 V 2\n',
);
const record = fc
  .tuple(header, fc.array(fc.oneof({ arbitrary: plainLine, weight: 12 }, oddLine), { maxLength: 5 }))
  .map(([head, lines]) => head + lines.join('\n'));
const block = fc
  .tuple(fc.array(record, { maxLength: 4 }), oneOf('', '\n', '\n\n', '\n '), oneOf('\n', '\n', '\r\n'))
  .map(([records, end, lineEnd]) => (records.join('\n\n') + end).replaceAll('\n', lineEnd));

test('a block is indexed alike by the short cut and by the scanner', () => {
  // A paragraph of comments is no entry, and leaves all after it to the scanner.
  const comment = '#\n\n';
  fc.assert(
    fc.property(fc.array(block, { maxLength: 3 }), (blocks) => {
      const scanned = indexOf(blocks.map((text) => Buffer.from(comment + text)));
      const quick = indexOf(blocks.map((text) => Buffer.from(text)));
      const starts = ({ arrays }, before) => ({
        ...arrays,
        recordStart: [...arrays.recordStart].map((at) => at - before),
      });
      expect(starts(quick, 0)).toEqual(starts(scanned, comment.length));
      expect(quick.meta).toEqual(scanned.meta);
    }),
    runs(1500),
  );
});

test('records as qdb writes them never reach the scanner', ({ onTestFinished }) => {
  const scan = vi.spyOn(Scanner.prototype, 'scan');
  onTestFinished(() => scan.mockRestore());
  const { meta } = indexOf([Buffer.from('%0 V 1\nTitle: a\n+ b\nPart:\n  Name: c\n\n%0 V 2\r\nTag: a\r\nTag: é\r\n')]);
  expect(meta.size).toBe(2);
  expect(scan).not.toHaveBeenCalled();
});

/** Each distinct value of an attribute with its readings, as the index has them and as they should be. */
function expectWordsOf(name, values) {
  const lines = values.flatMap((bytes) => [Buffer.from(`${name}: `), bytes, Buffer.from('\n\n')]);
  const { meta, arrays } = indexOf([Buffer.concat(lines)]);
  const { wordStart, wordText, useStart, useToken, valueToken, valueStart, valueText } = arrays;
  const [tokens, words] = [[], []];
  for (let word = 0; word < wordStart.length - 1; word++) {
    words.push(Buffer.from(wordText.subarray(wordStart[word], wordStart[word + 1])));
    for (const token of useToken.subarray(useStart[word], useStart[word + 1])) tokens[token] = words[word].toString();
  }
  expect(words.findIndex((word, at) => at > 0 && Buffer.compare(words[at - 1], word) >= 0)).toBe(-1);
  const { index, separators } = schema.child(undefined, name);
  const { firstValue, valueCount } = meta.columns[index];
  const [found, wanted] = [[], []];
  for (let value = firstValue; value < firstValue + valueCount; value++) {
    const text = decodeText(valueText, valueStart[value], valueStart[value + 1]);
    const own = Array.from(
      { length: valueToken[value + 1] - valueToken[value] - 1 },
      (_, at) => tokens[valueToken[value] + at] ?? '|',
    );
    const readings = readingsOf(text, separators).map((spans) => spans.map(({ word }) => word));
    found.push(JSON.stringify([text, own]));
    wanted.push(JSON.stringify([text, readings.flatMap((reading, at) => (at > 0 ? ['|', ...reading] : reading))]));
  }
  expect(found).toEqual(wanted);
}

test('every character that the kernel can learn is split and folded as splitWords does', () => {
  const characters = Array.from({ length: CHARACTERS + 16 }, (_, code) => String.fromCharCode(code)).filter(
    (one) => one !== '\n',
  );
  const values = characters.flatMap((one) => [one, `ab${one}cd`, `${one}${one} A${one}`, `${one}Σ ab${one}s`]);
  expectWordsOf(
    'Tag',
    values.map((text) => Buffer.from(text)),
  );
});

const piece = fc.oneof(
  {
    weight: 15,
    arbitrary: oneOf(
      ...`a B s t 1 ' ’ ‘ ʻ / - – é Ł ß Σ Й и \u0301 \u00ad \u00a0 ½ 中 😀 \0`.split(' '),
      ' ',
      'll',
    ).map((text) => Buffer.from(text)),
  },
  {
    arbitrary: oneOf(
      [0xe9],
      [0xc3],
      [0x80],
      [0xe2, 0x80],
      [0xc0, 0xa0],
      [0xe0, 0x83, 0xa9],
      [0xed, 0xa0, 0x80],
      [0xf4, 0x90, 0x80, 0x80],
    ).map((one) => Buffer.from(one)),
    weight: 1,
  },
);
const bytes = fc.array(piece, { maxLength: 7 }).map((pieces) => Buffer.concat(pieces));

test('any bytes are split as splitWords does, and are told from UTF-8', () => {
  fc.assert(
    fc.property(
      oneOf('Tag', 'Tag', 'Code', 'Path'),
      fc.array(bytes, { minLength: 60, maxLength: 200 }),
      (name, values) => {
        expectWordsOf(name, values);
        const collector = new Collector(schema);
        expect(values.map((value) => collector.addBlock(value))).toEqual(values.map(isUtf8));
      },
    ),
    runs(60),
  );
});

test('a long value is split whole', () => {
  expectWordsOf(
    'Tag',
    ['é', 'é'.repeat(2047), 'é'.repeat(5000), 'Ⱥ', 'Ⱥ'.repeat(2047), 'ab '.repeat(400_000)].map((one) =>
      Buffer.from(one),
    ),
  );
});
