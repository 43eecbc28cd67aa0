import { PLAIN_DECIMAL } from '../../grammar/decimal.js';

const FORMULA = /^'*[=+\-@]/;
/** Only the plainest spelling goes unguarded: no exponent, and no point at the end. */
const NEGATIVE_NUMBER = new RegExp(String.raw`^-${PLAIN_DECIMAL}(?<!\.)$`);

/** A spreadsheet would run such text as a formula; a leading apostrophe makes it text. */
export function guardedFromFormula(text: string, { mayBeNumber = false } = {}): string {
  return FORMULA.test(text) && !(mayBeNumber && NEGATIVE_NUMBER.test(text)) ? `'${text}` : text;
}

/** A CSV cell without the spaces around it, that apostrophe, or the `="007"` with which others protect text. */
export function plainCell(cell: string): string {
  const text = cell.trim();
  if (text[0] === "'") return FORMULA.test(text) ? text.slice(1) : text;
  return text[0] === '=' ? text.replace(/^="([^"]*)"$/, '$1') : text;
}
