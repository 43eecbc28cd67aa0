import { onOneLine } from '../base/control-characters.js';
import { escapeXml } from '../base/markup.js';
import { characterWidth, cutToWidth } from '../base/text-width.js';

export interface Lettering {
  readonly size: number;
  readonly colour: string;
  readonly bold?: boolean;
}

const FONTS = "Helvetica, Arial, 'Liberation Sans', sans-serif";
const BOLD_WIDENING = 1.14;

/** Roughly, in ems. The font is the system's, so these are for DejaVu Sans, the widest that is common. */
function advanceOf(character: string): number {
  if (/[ijlIJfrt.,:;'’|!()[\] /]/.test(character)) return 0.34;
  if (/[mwMW…@%—]/.test(character)) return 0.96;
  return /\p{Lu}/u.test(character) ? 0.7 : Math.min(characterWidth(character) * 0.62, 1);
}

/** One line of any text as SVG, cut to the width of its box. `y` is the top of the line. */
export function textLine(
  text: string,
  { x, y, width, centred }: { x: number; y: number; width: number; centred?: boolean },
  { size, colour, bold }: Lettering,
): string {
  const fitted = cutToWidth(onOneLine(text.slice(0, 2000)), width / size / (bold ? BOLD_WIDENING : 1), advanceOf);
  const place = centred ? `x="${width / 2}" text-anchor="middle"` : 'x="0"';
  const font = `font-family="${FONTS}" font-size="${size}" font-weight="${bold ? 'bold' : 'normal'}"`;
  const box = `x="${x}" y="${y}" width="${width}" height="${size * 1.4}"`;
  return `<svg ${box}><text ${place} y="${size}" ${font} fill="${colour}">${escapeXml(fitted)}</text></svg>`;
}
