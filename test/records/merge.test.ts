import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mergeFiles } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';

const SCHEMA = 'T Y S* C (N R)* L (B E)';

async function merge(base, ours, theirs, more = { Schema: SCHEMA }, folder = scratch()) {
  writeFiles(folder, { base, Stable: ours, theirs, ...more });
  const report = await mergeFiles(...['base', 'Stable', 'theirs'].map((name) => join(folder, name)));
  const bytes = readFileSync(join(folder, 'Stable'));
  return { ...report, bytes, text: bytes.toString() };
}

/** `|` parts lines, `@7` is a `%0` line, and `<`, `=`, `>` are conflict markers. */
const SHORT = { '<': '<<<<<<< ours', '=': '=======', '>': '>>>>>>> theirs' };
const lines = (text) =>
  text &&
  `${text
    .split('|')
    .map((line) => line.replace(/^[<=>]/, (mark) => SHORT[mark]).replace(/^@/, '%0 V '))
    .join('\n')}\n`;

// biome-ignore format: a table of base, ours, theirs and the result
const CASES = [
  ['neighbouring attributes', '@1|T: a|Y: 1', '@1|T: b|Y: 1', '@1|T: a|Y: 2', '@1|T: b|Y: 2'],
  ['the same change', '@1|T: a|Y: 1', '@1|T: b|Y: 1', '@1|t:  b|Y: 2', '@1|T: b|Y: 2'],
  ['new attributes', '@1|T: a', '@1|T: a|Y: 1', '@1|T: a|S: x', '@1|T: a|Y: 1|S: x'],
  ['different instances', '@1|S: a|S: b', '@1|S: x|S: b', '@1|S: a|S: y', '@1|S: x|S: y'],
  ['new instances', '@1|T: a', '@1|T: a|S: x|S: z', '@1|T: a|S: y', '@1|T: a|S: x|S: z|S: y'],
  ['first instances', '@1|T: a', '@1|T: a|S: x', '@1|T: a|S: y', '@1|T: a|S: x|S: y'],
  ['one instance removed, one added', '@1|S: a|S: b', '@1|S: b', '@1|S: a|S: b|S: c', '@1|S: b|S: c'],
  ['one group instance', '@1|C:|  N: a|  R: r', '@1|C:|  N: b|  R: r', '@1|C:|  N: a|  R: s', '@1|C:|  N: b|  R: s'],
  ['an instance that moved up', '@1|C:|  N: a|C:|  N: b', '@1|C:|  N: b|  R: r', '@1|C:|  N: a|C:|  N: c', '@1|C:|  N: c|  R: r'],
  ['the halves of a single group', '@1', '@1|L:|  B: 1', '@1|L:|  E: 2', '@1|L:|  B: 1|  E: 2'],
  ['another indent', '@1|C:|  N: a', '@1|    C:|      N: b', '@1|C:|  N: a|  R: r', '@1|    C:|      N: b|      R: r'],
  ['comments and strays', '# top||@1|?|T: a', '# top||@1|# why|?|T: a', '# Top||@1|?|T: b|X: y', '# Top||@1|# why|?|T: b|X: y'],
  ['a deletion', '@1|T: a||@2|T: b', '@2|T: b', '@1|T: a||@2|T: c', '@2|T: c'],
  ['their new order', '@1|T: a||@2|T: b', '@1|T: x||@2|T: b', '@2|T: b||@1|T: a', '@2|T: b||@1|T: x'],
  ['odd spacing', '|@1|T: a|@2|T: b|||@3', '|@1|T: x|@2|T: b|||@3', '|@1|T: a|@2|T: y|||@3|', '|@1|T: x|@2|T: y|||@3|'],
  ['one record added twice', '', '@1|T: a', '@1|T: a', '@1|T: a'],
  ['two records under one number', '@1', '@1||@2|T: a||@3', '@1||@2|T: b', '@1||@2|T: a||@3||@4|# was record 2 until a merge|T: b'],
  ['an edit of a record that an earlier merge renumbered', '@2|T: b', '@2|T: b|Y: 1',
    '@2|T: a||@3|# was record 2 until a merge|T: b', '@2|T: a||@3|# was record 2 until a merge|T: b|Y: 1'],
  ['unnumbered records', 'T: a|Y: 1', 'T: b|Y: 1||T: c', 'T: a|Y: 2||T: d', 'T: b|Y: 2||T: c||T: d'],
  ['a record that got its number', 'T: a|Y: 1', '@1|T: a|Y: 1', 'T: a|Y: 2', '@1|T: a|Y: 2'],
  ['a number that was taken twice', '@1|T: a||@1|T: b|Y: 1', '@1|T: a||@2|T: b|Y: 1', '@1|T: a||@1|T: b|Y: 2', '@1|T: a||@2|T: b|Y: 2'],
  ['two titles', '@1|T: a|Y: 1||@2', '@1|T: b|+ c|Y: 1||@2', '@1|T: d|Y: 2||@2', '@1|<|T: b|+ c|=|T: d|>|Y: 2||@2'],
  ['two first years', '@1', '@1|Y: 1', '@1|Y: 2', '@1|<|Y: 1|=|Y: 2|>'],
  ['two names in a group', '@1|C:|  N: a', '@1|C:|  N: b', '@1|C:|  N: c', '@1|C:|<|  N: b|=|  N: c|>'],
  ['an edit of a removed value', '@1|T: a', '@1', '@1|T: b', '@1|<|=|T: b|>'],
  ['an edit of a removed instance', '@1|C:|  N: a|C:|  N: b', '@1|C:|  N: b|  R: r', '@1|C:|  N: a|  R: s|C:|  N: b',
    '@1|<|=|C:|  N: a|  R: s|>|C:|  N: b|  R: r'],
  ['an edit of a deleted record', '@1|T: a||@2', '@2', '@1|T: b||@2', '@1|< (deleted the record)|=|T: b|>||@2'],
  ['an edit of a record marked deleted', '@1|T: a', '@1|T: b', '%0 I 1|T: a', '@1|<|T: b|=|> (deleted the record)'],
];

test.each(CASES)('it merges %s', async (_, ...texts) => {
  const [base, ours, theirs, expected] = texts.map(lines);
  const { text, conflicts } = await merge(base, ours, theirs);
  expect(text).toBe(expected);
  expect(conflicts.map(({ id }) => id)).toEqual(expected.includes('<<<') ? [1] : []);
});

test.each([[{}], [{ Schema: '<<<<<<< HEAD\nT\n' }]])(
  'with %j for a Schema, the records say what repeats',
  async (more) => {
    const other = '||@2|S: a|S: b';
    const { text } = await merge(...['@1', '@1|S: x|Y: 1', '@1|S: y|Y: 2'].map((one) => lines(one + other)), more);
    expect(text).toBe(lines(`@1|S: x|S: y|<|Y: 1|=|Y: 2|>${other}`));
  },
);

const FORMS = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'),
  'UTF-16, big end first': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'Windows-1252': (text) => Buffer.from(text, 'latin1'),
};

test.each(Object.entries(FORMS))('%s survives, also when only one side saved in it', async (_, saved) => {
  const [base, ours, theirs, merged] = ['é|Y: 1', 'è|Y: 1', 'é|Y: 2', 'è|Y: 2'].map((one) =>
    lines(`@1|T: ${one}||@2|T: ü`),
  );
  expect((await merge(saved(base), saved(ours), saved(theirs))).bytes).toEqual(saved(merged));
  expect((await merge(base, saved(ours), theirs)).bytes).toEqual(saved(merged));
  expect((await merge(saved(base), saved(ours), theirs)).text).toBe(merged);
});

test('a file without a final line end can be added to', async () => {
  expect((await merge('T: a', 'T: a', 'T: a\n\nT: b')).text).toBe('T: a\n\nT: b\n');
});

const KINDS = [
  'T: §',
  'Y: §',
  'S: §',
  'S: §',
  'C:',
  '  N: §',
  '\tR: §',
  'L:',
  '+ §',
  '# §',
  '? §',
  '',
  '',
  '@1',
  '@2',
  '@3',
  '%0 I 2',
];
const kinds = fc.constantFrom(...KINDS);
const edits = fc.array(fc.tuple(fc.nat(30), fc.nat(2), fc.array(kinds, { maxLength: 3 })), { maxLength: 5 });
const wordsIn = (text) => text.match(/\w\d+\./g) ?? [];

test('no line that a side added, or that both kept, is lost', async () => {
  const folder = scratch({ Schema: SCHEMA });
  const property = fc.asyncProperty(
    fc.array(kinds, { maxLength: 30, size: 'max' }),
    edits,
    edits,
    async (shape, ...sides) => {
      let serial = 0;
      const filled = (kinds, letter) => kinds.map((kind) => kind.replace('§', `${letter}${serial++}.`));
      const start = filled(shape, 'b');
      const edited = (list, letter) =>
        list.reduce((text, [at, gone, added]) => text.toSpliced(at, gone, ...filled(added, letter)), start);
      const [base, ours, theirs] = [start, edited(sides[0], 'o'), edited(sides[1], 't')].map((all) =>
        lines(all.join('|')),
      );
      const { text, conflicts } = await merge(base, ours, theirs, {}, folder);

      const isWanted = (word) => !base.includes(word) || (ours.includes(word) && theirs.includes(word));
      expect(wordsIn(text)).toEqual(expect.arrayContaining(wordsIn(ours + theirs).filter(isWanted)));
      expect(text.includes('<<<<<<<')).toBe(conflicts.length > 0);
      if (theirs === base) expect(text.trim()).toBe(ours.trim());
      if (ours === base) expect(text.trim()).toBe(theirs.trim());
    },
  );
  await fc.assert(property, runs(300, 6));
});
