import fc from 'fast-check';
import { expect, test } from 'vitest';
import { cutToWidth, textWidth } from '../../src/base/text-width.js';
import { fitColumns, GUTTER } from '../../src/cli/results/table-layout.js';

test('accents take no column, and ideographs and emoji two', () => {
  expect(['Zoe\u0308', '京都', '🐋', '한'.normalize('NFD')].map(textWidth)).toEqual([3, 4, 2, 2]);
});

test('cut text fits, and text that fits is not cut', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), fc.integer({ min: 1, max: 20 }), (text, most) => {
      const cut = cutToWidth(text, most);
      expect(textWidth(cut)).toBeLessThanOrEqual(most);
      expect(cut === text).toBe(textWidth(text) <= most);
    }),
    { seed: 1 },
  );
});

test('columns fit the terminal, and no number is cut', () => {
  const need = fc.record({ heading: fc.integer({ min: 1, max: 30 }), content: fc.nat(40), numeric: fc.boolean() });
  fc.assert(
    fc.property(fc.array(need, { minLength: 1 }), fc.integer({ min: 40, max: 200 }), (needs, available) => {
      const widths = fitColumns(needs, available, 12);
      expect(widths.map((width) => 'x'.repeat(width)).join(GUTTER).length).toBeLessThanOrEqual(available);
      expect(widths.filter((width, at) => needs[at].numeric && width < needs[at].content)).toEqual([]);
    }),
    { seed: 1 },
  );
});
