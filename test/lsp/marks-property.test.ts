import { writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Relation } from '../../src/index.js';
import { runs } from '../support/runs.js';
import { run } from '../support/scratch.js';
import { catalog, edited, editorFor, STABLE } from './catalog.js';

const PIECES = [
  ...[
    '',
    '',
    '\n',
    '\n',
    '\n\n',
    ' ',
    '  ',
    '\t',
    ':',
    '#',
    '+ ',
    'x',
    '7',
    'é',
    '🌊',
    '\ufeff',
    '%0',
    '<<<<<<< ours\n',
  ],
  ...[
    '%0 V 1\n',
    '%0 V 2\n',
    '%0 V 40\n',
    '%0 I 3\n',
    '%0 V\n',
    '%0 X\n',
    '  %0 V 9\n',
    '\nNumber: a1\n',
    'Number: B\n',
  ],
  ...['Title: 🌊\n', 'Titel: x\n', 'Maker: nobody\n', 'Maker: ORR\n', 'Part: A2\n', 'Part: B\n', 'Made: soon\n'],
  ...['Status: in stor\n', 'Loan:\n', '  Year: 19x9\n', 'Box:\n', 'Image: gone.png\n', '\nStatus: on show\n'],
];

const anEdit = fc.record({
  file: fc.nat(9),
  at: fc.nat(),
  atLineStart: fc.boolean(),
  removed: fc.oneof(fc.constant(0), fc.nat(3), fc.nat(60)),
  pieces: fc.array(fc.constantFrom(...PIECES), { maxLength: 3 }),
});

/** An editor's cursor never stands inside a character or a line end. */
function changeOf(text, { at, atLineStart, removed, pieces }, lineEnd) {
  const steps = text.match(/\r\n|./gsu) ?? [];
  let from = at % (steps.length + 1);
  while (atLineStart && from > 0 && steps[from - 1] !== lineEnd) from--;
  const positionOf = (step) => {
    const lines = steps.slice(0, step).join('').split('\n');
    return { line: lines.length - 1, character: lines.at(-1).length };
  };
  const range = { start: positionOf(from), end: positionOf(from + removed) };
  return { range, text: pieces.join('').replaceAll('\n', lineEnd) };
}

/** A mark leaves the guess at a broken link to its quick fix. */
const comparable = (lines) => lines.map((line) => line.replace(/(has that \w+)\. Did you mean .*/, '$1')).sort();

/** What `check` says of each line, warnings too. */
async function checked(folder) {
  const warnings = [];
  const relation = await Relation.open(folder, { onWarning: (warning) => warnings.push(warning) });
  const problems = await relation.check();
  relation.close();
  const lines = problems.map(({ file, line, message }) => `${file}:${line}: ${message}`);
  return [...lines, ...warnings.filter((warning) => /:\d+: warning: /.test(warning))];
}

const asLines = (path, marks) =>
  marks
    .filter(({ severity }) => severity <= 2)
    .map(
      ({ range, severity, message }) =>
        `${path}:${range.start.line + 1}: ${severity === 2 ? 'warning: ' : ''}${message}`,
    );

test('after random edits, the marks are what a check finds in the saved text', async () => {
  const editor = await editorFor();
  const seen = [];
  const property = fc.asyncProperty(
    fc.array(fc.array(anEdit, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 6 }),
    fc.constantFrom('\n', '\r\n'),
    fc.boolean(),
    async (batches, lineEnd, hasPending) => {
      const pending = { 'Additions/12': '%0 V 12\nNumber: B\nTitle: New\n', 'Changes/2': 'Number: A2\nTitle: Mill\n' };
      const texts = Object.entries({ Stable: STABLE, ...(hasPending && pending) });
      const path = catalog(Object.fromEntries(texts.map(([name, text]) => [`works/${name}`, text])));
      const files = texts.map(([name, plain]) => {
        const text = plain.replaceAll('\n', lineEnd);
        return { path: path(name), text, open: editor.open(path(name), text) };
      });
      for (const edits of batches) {
        const file = files[edits[0].file] ?? files[0];
        const changes = edits.map((edit) => {
          const change = changeOf(file.text, edit, lineEnd);
          file.text = edited(file.text, change);
          return change;
        });
        file.open.change(...changes);
        await file.open.marks();
      }
      const marks = [];
      for (const file of files) {
        // An empty change has a new version, so the marks that answer it know of the edits in the other files.
        file.open.change();
        marks.push(...asLines(file.path, await file.open.marks()));
      }
      for (const file of files) {
        file.open.close();
        writeFileSync(file.path, file.text);
      }
      expect(comparable(marks)).toEqual(comparable(await checked(path())));
      seen.push(...marks);
    },
  );
  await fc.assert(property, runs(60));
  for (const kind of [
    'must be unique',
    'is taken',
    'the rest of the record',
    'no record of',
    'missing file',
    'Unknown',
  ]) {
    expect(seen.join('\n')).toContain(kind);
  }
});

test('the marks are the lines that the program prints, cycles among them', async () => {
  const path = catalog({ 'works/Stable': STABLE.replace('Made: c. 1890', 'Part: A2\nMade: soon\nTitel: x') });
  const marks = asLines(path('Stable'), await (await editorFor()).open(path('Stable')).marks());
  expect(marks.filter((mark) => mark.includes('a part of itself'))).toHaveLength(2);
  expect(marks).toEqual(run('qdb', ['check', path()]).stdout.trimEnd().split('\n'));
});
