const MILLIMETRES_A_POINT = 25.4 / 72;
/** In ems, for DejaVu, the widest common fallback. They take in the gaps between paragraphs and the ragged line ends. */
const [LETTER, WIDE_LETTER, LINE] = [0.6, 1.1, 1.32];
/** How much larger a title in `<cite>` and a name in `<b>`, which ends its line, may be set. */
const [TITLE_SCALE, NAME_SCALE] = [1.4, 1.15];
/** The share of a box's width and height that is not margin. */
const [USED_WIDTH, USED_HEIGHT] = [0.84, 0.8];
const SMALLEST = 4;

function emsOf(html: string): number {
  const text = html
    .replace(/<[^<>]*>/g, '')
    .replace(/&#?\w+;/g, '&')
    .replace(/\s+/g, ' ')
    .trim();
  const wide = text.match(/[\u1100-\u11ff\u2e80-\ud7ff]/g)?.length ?? 0;
  return (text.length - wide) * LETTER + wide * WIDE_LETTER;
}

/**
 * The largest type, in points, at which some HTML will fit a box of so many millimetres. A page without scripts
 * cannot measure its text, so this is an estimate.
 */
export function fittingSize(html: string, width: number, height: number, largest: number): number {
  const paragraphs = html.split(/<\/[pb]>|<br>/).map((part) => ({
    ems: emsOf(part),
    scale: part.includes('<cite>') ? TITLE_SCALE : part.includes('<b>') ? NAME_SCALE : 1,
  }));
  const heightAt = (size: number) =>
    paragraphs.reduce((sum, { ems, scale }) => {
      const em = size * scale * MILLIMETRES_A_POINT;
      return sum + Math.ceil((ems * em) / (width * USED_WIDTH)) * LINE * em;
    }, 0);
  let size = Math.min(largest, 200);
  while (size > SMALLEST && heightAt(size) > height * USED_HEIGHT) size -= 0.5;
  return size;
}
