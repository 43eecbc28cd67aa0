import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeFile } from '../../src/records/encoding.js';
import { SCHEMA, using, valuesById } from '../store/support.js';
import { runs } from '../support/runs.js';
import { scratch, writeFiles } from '../support/scratch.js';

const STABLE = `# Paintings

%0 V 1
# bought at auction
Title: Harbour at Dusk
Year: 1839
Contributor:
  Name: Zoë Vale
  Role: artist
Contributor:
\tName: Bo Lind
Notes: First line
+ second line
+
+ fourth line

%0 I 2
Title: Sold
%0 V 3
title: 京都の地図
Subject: sea
Subject: boat, sailing

Title: Typed in
`;
const ADDITION = '%0 V 7\nTitle: Added\nContributor:\n  Name: Cy\nNotes: one\n+ two\n';

const BITS = [
  ...['', '\n', '\n\n', '\r\n', '\r', ' ', '\t', ':', '+', '#', '\0', '\ufeff', '\n\ufeff', '\u2028', '😀'],
  ...['%0', '\n%0 V 1\n', '\n%0 V 7\n', '\n%0 I 3\n', '\n%0 V 99999999999\n', '\n+ ', '\n  ', '\n=======\n'],
  ...['\nContributor:\n', '\nShelf:\n  Title: inner\n', '\nYear: 18O5\n'],
].map((text) => Buffer.from(text));

/** A valid file with a few stretches of bytes cut out, or replaced by syntax, raw bytes or another part of it. */
function mutated(valid) {
  const original = Buffer.from(valid);
  const insert = fc.oneof(
    { weight: 5, arbitrary: fc.constantFrom(...BITS) },
    fc.uint8Array({ maxLength: 2 }),
    fc.tuple(fc.nat(original.length), fc.nat(40)).map(([at, size]) => original.subarray(at, at + size)),
  );
  const edits = fc.array(fc.tuple(fc.nat(), fc.boolean(), fc.nat(6), insert), { maxLength: 8 });
  return fc.tuple(edits, fc.constantFrom('\n', '\n', '\r\n')).map(([list, lineEnd]) =>
    list
      .reduce(
        (bytes, [place, atLineStart, cut, added]) => {
          const anywhere = place % (bytes.length + 1);
          const at = atLineStart ? bytes.indexOf('\n', anywhere) + 1 : anywhere;
          return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + (cut < 3 ? cut : 0))]);
        },
        Buffer.from(valid.replaceAll('\n', lineEnd)),
      )
      .toString('latin1'),
  );
}

/** The lines that say something. A well-formed `%0` line may be renumbered, and any other made a comment. */
function linesOf(bytes) {
  return decodeFile(bytes)
    .split('\n')
    .map((line) => line.replace(/^# (?=\s*%0)/, ''))
    .filter((line) => !/^\s*(%0\s*[VI]?\s*\d*\s*)?$/i.test(line));
}

test('whatever is in the files, they are read, and the next writes lose no line and alter no other record', async () => {
  const folder = join(scratch(), 'art');
  const property = fc.asyncProperty(mutated(STABLE), mutated(ADDITION), fc.nat(), async (stable, addition, pick) => {
    const files = { Stable: Buffer.from(stable, 'latin1'), 'Additions/7': Buffer.from(addition, 'latin1') };
    rmSync(folder, { recursive: true, force: true });
    writeFiles(folder, { Schema: `${SCHEMA}Mark\n`, ...files });
    await using(folder, async (relation) => {
      await relation.check();
      const expected = await valuesById(relation);
      const ids = Object.keys(expected).map(Number);
      expect(await relation.count()).toBe(ids.length);
      fc.pre(ids.length > 0);
      const id = ids[pick % ids.length];
      await relation.change(id, { Mark: 'changed' });
      expected[id] = { ...expected[id], Mark: 'changed' };
      expect(await valuesById(relation)).toEqual(expected);
      await relation.stabilize();
      expect(await valuesById(relation)).toEqual(expected);
    });
    const left = linesOf(readFileSync(join(folder, 'Stable')));
    for (const line of Object.values(files).flatMap(linesOf)) {
      expect(left).toContain(line);
      left.splice(left.indexOf(line), 1);
    }
    expect(left.map((line) => line.trim())).toEqual(['Mark: changed']);
  });
  await fc.assert(property, runs(60));
});

test.each([
  ['carriage returns', `%0 V 1\nYear: 1\nTitle: a${'\r'.repeat(400_000)}b\n+ c\n`],
  ['spaces', `%0 V 1\nTitle: a${' '.repeat(400_000)}b\n${' '.repeat(400_000)}x\n`],
  ['blank lines', `${'\n'.repeat(400_000)}%0 V 1\nTitle: a\n`],
  ['continued lines', `%0 V 1\nTitle: a\n${'+ b\n'.repeat(100_000)}`],
  ['stray lines', `%0 V 1\nTitle: a\n${'b\n'.repeat(50_000)}`],
])('a long run of %s does not hang a write', async (_, Stable) => {
  await using(scratch({ Schema: SCHEMA, Stable }), async (relation) => {
    const { values } = await relation.get(1);
    await relation.change(1, { Notes: 'x' });
    await relation.stabilize();
    expect((await relation.get(1)).values).toEqual({ ...values, Notes: 'x' });
  });
});
