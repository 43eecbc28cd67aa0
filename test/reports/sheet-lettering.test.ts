import sharp from 'sharp';
import { expect, test } from 'vitest';
import { textLine } from '../../src/reports/sheet-lettering.js';

const CAPTIONS = [
  'Daniel Crommelin Verplanck and a squirrel',
  'The Abduction of Rebecca by a knight',
  'WOMAN WITH A WATER JUG, AND MORE',
  '1987.12.3 (1880–1899), 2004.200.1045',
];

test.each(CAPTIONS)('"%s" is cut short before the edges of its box would clip it', async (caption) => {
  for (const bold of [false, true]) {
    const line = textLine(caption, { x: 0, y: 0, width: 200, centred: true }, { size: 14, colour: '#000', bold });
    const unclipped = line.replace('x="0"', 'x="100" overflow="visible"');
    const svg = `<svg xmlns="http://www.w3.org/2000/svg" width="400" height="20">${unclipped}</svg>`;
    const { info } = await sharp(Buffer.from(svg)).trim().toBuffer({ resolveWithObject: true });
    expect(line).toContain('…');
    // A machine without fonts draws nothing, and so trims nothing.
    if (info.width < 400) expect(info.width).toBeLessThanOrEqual(200);
  }
});
