import fc from 'fast-check';
import { expect, test } from 'vitest';
import { onOneLine } from '../../src/base/control-characters.js';
import { textWidth } from '../../src/base/text-width.js';
import { TablePage } from '../../src/cli/results/table-page.js';
import { runs } from '../support/runs.js';

const piece = fc.constantFrom(
  'a',
  'word',
  ' ',
  '\xa0',
  '\u3000',
  '京',
  'e\u0301',
  '😀',
  '\n',
  '\t',
  '\x1b',
  '\x7f',
  'x'.repeat(3000),
);
const cell = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(''));
const pages = fc.array(fc.array(fc.tuple(cell, cell, cell), { maxLength: 4 }), { maxLength: 3 });
const layout = fc
  .tuple(fc.subarray([0, 1, 2]), fc.nat(8), fc.nat(3))
  .map(([columns, width, right]) => columns.map((column) => ({ column, width, alignsRight: column === right })));

test('the lines of a page are its cells, each on one line and padded to its column', () => {
  const property = fc.property(pages, layout, (pages, columns) => {
    const page = new TablePage(3);
    for (const rows of pages) {
      page.clear();
      for (const row of rows) page.add(row);
      const shown = rows.map((row) => row.map(onOneLine));
      const padded = (row) =>
        columns.map(({ column, width, alignsRight }) => {
          const padding = ' '.repeat(Math.max(0, width - textWidth(row[column])));
          return alignsRight ? padding + row[column] : row[column] + padding;
        });
      expect(Buffer.from(page.lines(columns, 2)).toString()).toBe(
        shown.map((row) => `${padded(row).join('  ').trimEnd()}\n`).join(''),
      );
      expect(shown.map((row, at) => row.map((_, column) => page.cell(at, column)))).toEqual(shown);
      expect(page.widest).toEqual(
        [0, 1, 2].map((column) => Math.max(0, ...shown.map((row) => textWidth(row[column])))),
      );
    }
  });
  fc.assert(property, runs(200));
});
