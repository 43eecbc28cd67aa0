const MILLIMETRES_A_POINT = 25.4 / 72;
/** In ems, and on the generous side: they take in headings, and the ragged ends of lines. */
const [LETTER, WIDE_LETTER, LINE] = [0.56, 1.1, 1.38];
/** The share of a box's width and height that is not margin. */
const [USED_WIDTH, USED_HEIGHT] = [0.84, 0.82];
const SMALLEST = 4;

/**
 * The largest type, in points, at which some HTML will fit a box of so many millimetres. A page without scripts
 * cannot measure its text, so this is an estimate.
 */
export function fittingSize(html: string, width: number, height: number, largest: number): number {
  const lengths = html.split(/<\/p>|<br>/).map((line) => {
    const text = line
      .replace(/<[^<>]*>/g, '')
      .replace(/&#?\w+;/g, '&')
      .replace(/\s+/g, ' ')
      .trim();
    return text.length * LETTER + (text.match(/[\u1100-\u11ff\u2e80-\ud7ff]/g)?.length ?? 0) * (WIDE_LETTER - LETTER);
  });
  let size = Math.min(largest, 200);
  for (; size > SMALLEST; size -= 0.5) {
    const em = size * MILLIMETRES_A_POINT;
    const lines = lengths.reduce((sum, length) => sum + Math.ceil((length * em) / (width * USED_WIDTH)), 0);
    if (lines * LINE * em <= height * USED_HEIGHT) break;
  }
  return size;
}
