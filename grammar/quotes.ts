import { GrammarError } from './errors.js';

/** Text as one term of a query, or one argument of a picture term, whatever it holds. */
export function quoteForQuery(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** Word processors and phones curl quotes, and languages differ in which one opens. */
export function isQuote(character: string | undefined): boolean {
  return character === '"' || character === '“' || character === '”' || character === '„';
}

/** The place of the quote that closes the one at `open`, or -1. Curly quotes between straight ones are text. */
export function closingQuote(text: string, open: number): number {
  let otherKind = -1;
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === '\\') at++;
    else if (isQuote(text[at])) {
      if ((text[at] === '"') === (text[open] === '"')) return at;
      if (otherKind < 0) otherKind = at;
    }
  }
  return otherKind;
}

/** What the quote at `open` encloses, and the place after its partner. Only `\"` and `\\` are escapes. */
export function readQuoted(text: string, open: number): { text: string; end: number } {
  const close = closingQuote(text, open);
  if (close < 0) {
    throw new GrammarError('This quote is never closed. Add another, or remove it.', { start: open, end: open + 1 });
  }
  return { text: text.slice(open + 1, close).replace(/\\(["\\])/g, '$1'), end: close + 1 };
}
