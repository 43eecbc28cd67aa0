import { expect, test } from 'vitest';
import { pointAt } from '../../src/base/point-at.js';

const point = (text, part) => pointAt(text, { start: text.indexOf(part), end: text.indexOf(part) + part.length });

test('a place is given by line and column, whatever the line ends', () => {
  for (const end of ['\n', '\r\n', '\r']) {
    expect(point(`one${end}two three${end}four`, 'three')).toEqual({
      line: 2,
      column: 5,
      excerpt: 'two three\n    ^^^^^',
    });
  }
});

test('a byte-order mark takes no column', () => {
  expect(point('\uFEFFa b', 'b')).toEqual({ line: 1, column: 3, excerpt: 'a b\n  ^' });
});

test('the caret stays under its place after tabs, accents and wide characters', () => {
  expect(point('\te\u0301 地図 x', 'x').excerpt).toBe(' e\u0301 地図 x\n        ^');
});

test('the caret counts decomposed Hangul by its syllables', () => {
  expect(point(`${'한글'.normalize('NFD')} x`, 'x').excerpt).toMatch(/\n {5}\^$/);
});

test('control characters do not reach the terminal', () => {
  expect(point('\x1b[2J x', 'x').excerpt).toBe(' [2J x\n     ^');
});

test('a long line is cut around the place', () => {
  const { column, excerpt } = point(`${'a'.repeat(5000)}X${'b'.repeat(5000)}`, 'X');
  expect(column).toBe(5001);
  expect(excerpt).toBe(`…${'a'.repeat(60)}X${'b'.repeat(39)}…\n${' '.repeat(61)}^`);
});
