import { eastAsianWidth } from 'get-east-asian-width';

const PLAIN = /^[ -~]*$/;

/** The terminal columns that a character takes: none for an accent or a joiner, two for 京 or an emoji. */
export function characterWidth(character: string): number {
  const code = character.codePointAt(0)!;
  if (code < 0x300) return 1;
  // The vowels and final consonants of decomposed Hangul join the syllable before them.
  if ((code >= 0x1160 && code <= 0x11ff) || /[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) return 0;
  return eastAsianWidth(code);
}

export function textWidth(text: string): number {
  if (PLAIN.test(text)) return text.length;
  let width = 0;
  for (const character of text) width += characterWidth(character);
  return width;
}

/** The text if it fits, else its start and an ellipsis. */
export function cutToWidth(text: string, most: number, widthOf = characterWidth): string {
  const room = most - widthOf('…');
  let kept = 0;
  let width = 0;
  for (const character of text) {
    width += widthOf(character);
    if (width > most) return `${text.slice(0, kept).trimEnd()}…`;
    if (width <= room) kept += character.length;
  }
  return text;
}
