import type { TextSpan } from './errors.js';
import { textWidth } from './text-width.js';

const SHOWN_BEFORE = 60;
const SHOWN_FROM = 40;

/** The line and column of a span, counted from 1, and its line with carets under it. A long line is cut. */
export function pointAt(text: string, span: TextSpan): { line: number; column: number; excerpt: string } {
  const lines = text
    .slice(0, span.start)
    .replace(/^\uFEFF/, '')
    .split(/\r\n?|\n/);
  const before = [...lines.at(-1)!];
  const from = [...text.slice(span.start, span.start + 4 * SHOWN_FROM).split(/[\r\n]/, 1)[0]!];
  const left = printable(before.length > SHOWN_BEFORE ? ['…', ...before.slice(-SHOWN_BEFORE)] : before);
  const right = printable(from.length > SHOWN_FROM ? [...from.slice(0, SHOWN_FROM), '…'] : from);
  const carets = '^'.repeat(Math.max(1, textWidth(right.slice(0, span.end - span.start))));
  return {
    line: lines.length,
    column: before.length + 1,
    excerpt: `${left}${right}\n${' '.repeat(textWidth(left))}${carets}`,
  };
}

/** Control characters would move the caret, or command the terminal. */
function printable(characters: string[]): string {
  return characters.join('').replace(/\p{Cc}/gu, ' ');
}
