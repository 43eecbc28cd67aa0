import sharp from 'sharp';
import { expect, test } from 'vitest';
import { textLine } from '../../src/reports/sheet-lettering.js';

const [LEFT, WIDTH] = [100, 200];
const lineOf = (text, { centred = true, bold = false } = {}) =>
  textLine(text, { x: LEFT, y: 0, width: WIDTH, centred }, { size: 14, colour: '#000', bold });
const wordsOf = (line) => /<text[^>]*>(.*)<\/text>/s.exec(line)[1];

/** Where the ink is, from the left of the line's box, if that did not clip it. Undefined if there is none. */
async function inkOf(line) {
  const unclipped = line.replace('<svg ', '<svg overflow="visible" ');
  const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="20">${unclipped}</svg>`;
  const { info } = await sharp(Buffer.from(svg)).trim().toBuffer({ resolveWithObject: true });
  return info.width < 400 ? { left: -info.trimOffsetLeft - LEFT, width: info.width } : undefined;
}

// A machine without fonts draws nothing. The probe does not use the code that is tested.
const drawn = test.runIf(await inkOf('<text x="100" y="14">Ink</text>'));

drawn.each([
  'Daniel Crommelin Verplanck and a squirrel',
  'The Abduction of Rebecca by a knight',
  'WOMAN WITH A WATER JUG, AND MORE',
  '1987.12.3 (1880–1899), 2004.200.1045',
  'mummy with a wooden mummy mask, mammoth',
])('"%s" is cut short, to fill most of its box and no more', async (caption) => {
  for (const bold of [false, true]) {
    const line = lineOf(caption, { bold });
    expect(wordsOf(line)).toBe(`${caption.slice(0, wordsOf(line).length - 1)}…`);
    const { width } = await inkOf(line);
    expect(width).toBeLessThanOrEqual(WIDTH);
    expect(width).toBeGreaterThan(WIDTH * 0.65);
  }
});

drawn('a line is in the middle of its box or at its left, and wider in bold', async () => {
  const [centred, left, bold] = await Promise.all(
    [{}, { centred: false }, { bold: true }].map((style) => inkOf(lineOf('Harbour at Dusk', style))),
  );
  expect(Math.abs(centred.left + centred.width / 2 - WIDTH / 2)).toBeLessThan(3);
  expect(Math.abs(left.left)).toBeLessThan(3);
  expect(bold.width).toBeGreaterThan(centred.width);
});

test('what fits is left whole, and a wide character counts as an em', () => {
  expect(wordsOf(lineOf('Harbour at Dusk'))).toBe('Harbour at Dusk');
  expect(wordsOf(lineOf('京'.repeat(20)))).toBe(`${'京'.repeat(13)}…`);
});

test.each(['</text><b> & more', 'a\x01b\nc', 'a\ud800b\uffff'])('%j stays text, and can be drawn', async (caption) => {
  expect(wordsOf(lineOf(caption))).toMatch(/^[^<>\p{Cc}\p{Cs}\uffff]+$/u);
  await inkOf(lineOf(caption));
});
