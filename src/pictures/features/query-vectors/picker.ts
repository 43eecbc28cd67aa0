import { QdbError } from '../../../base/errors.js';
import { type Picture, PICTURE_SIDE as SIDE } from '../feature.js';

const EXPECTED = 'Expected Dwidth,height:Rx,y,width,height,R,G,B:R…, such as D100,100:R0,0,100,40,0,0,255.';

/** Tells a picker string, even a malformed one, from the name of a file. */
export function looksLikePicker(text: string): boolean {
  return /^\s*D\s*-?\d+\s*[,:]/i.test(text);
}

/** Also true of text with a comma and no dot or slash: that is a mistyped picker string, not a file's name. */
export function meansPicker(argument: string): boolean {
  return looksLikePicker(argument) || /^[^./\\]*,[^./\\]*$/.test(argument.slice(0, 200));
}

/** Paints the rectangles of a picker string in order, and masks out the rest. */
export function paintPicker(text: string): Picture {
  const [canvas = '', ...rectangles] = text.split(/[:\r\n]/).filter((piece) => piece.trim() !== '');
  const [canvasWidth = 0, canvasHeight = 0] = numbersOf(canvas, 'D', 2);
  if (canvasWidth === 0 || canvasHeight === 0) throw malformed(canvas, 'has no area');
  if (rectangles.length === 0) throw malformed(canvas, 'is followed by no rectangle');
  const rgb = new Uint8Array(3 * SIDE * SIDE);
  const mask = new Uint8Array(SIDE * SIDE);
  for (const rectangle of rectangles) {
    const [x = 0, y = 0, width = 0, height = 0, ...color] = numbersOf(rectangle, 'R', 7);
    if (color.some((level) => level > 255)) throw malformed(rectangle, 'has a colour level over 255');
    if (width === 0 || height === 0) throw malformed(rectangle, 'has no area');
    if (x >= canvasWidth || y >= canvasHeight) throw malformed(rectangle, `lies outside ${canvas.trim()}`);
    const [left, right] = span(x, width, canvasWidth);
    const [top, bottom] = span(y, height, canvasHeight);
    for (let row = top; row < bottom; row++) {
      mask.fill(1, row * SIDE + left, row * SIDE + right);
      for (let column = left; column < right; column++) rgb.set(color, 3 * (row * SIDE + column));
    }
  }
  return { width: SIDE, height: SIDE, rgb, mask };
}

/** At least one pixel, and none past the edge. */
function span(start: number, length: number, whole: number): [number, number] {
  const first = Math.min(SIDE - 1, Math.round((start * SIDE) / whole));
  return [first, Math.min(SIDE, Math.max(first + 1, Math.round(((start + length) * SIDE) / whole)))];
}

function numbersOf(piece: string, letter: string, count: number): number[] {
  const text = piece.trim();
  if (text[0]?.toUpperCase() !== letter) throw malformed(piece, `does not start with ${letter}`);
  const fields = text.slice(1).split(',');
  if (fields.length !== count || !fields.every((field) => /^\d{1,9}$/.test(field.trim()))) {
    throw malformed(piece, `does not have ${count} whole numbers from 0 up`);
  }
  return fields.map(Number);
}

function malformed(piece: string, problem: string): QdbError {
  return new QdbError(
    'query',
    `In the picker string, ${JSON.stringify(piece.trim().slice(0, 60))} ${problem}. ${EXPECTED}`,
  );
}
