import type { Span } from './query-tree.js';

/** A mistake at a place in a text. The caller knows which text it was, and shows the place with `pointAt`. */
export class GrammarError extends Error implements Span {
  override readonly name = 'GrammarError';
  readonly start: number;
  readonly end: number;

  constructor(message: string, { start, end }: Span) {
    super(message);
    this.start = start;
    this.end = end;
  }
}

const SHOWN_BEFORE = 60;
const SHOWN_FROM = 40;

/** The line and column of a span, counted from 1, and its line with carets under it. A long line is cut. */
export function pointAt(text: string, span: Span): { line: number; column: number; excerpt: string } {
  const lines = text
    .slice(0, span.start)
    .replace(/^\uFEFF/, '')
    .split(/\r\n?|\n/);
  const before = [...lines.at(-1)!];
  const from = [...text.slice(span.start, span.start + 4 * SHOWN_FROM).split(/[\r\n]/, 1)[0]!];
  const left = printable(before.length > SHOWN_BEFORE ? ['…', ...before.slice(-SHOWN_BEFORE)] : before);
  const right = printable(from.length > SHOWN_FROM ? [...from.slice(0, SHOWN_FROM), '…'] : from);
  const carets = '^'.repeat(Math.max(1, widthOf(right.slice(0, span.end - span.start))));
  return {
    line: lines.length,
    column: before.length + 1,
    excerpt: `${left}${right}\n${' '.repeat(widthOf(left))}${carets}`,
  };
}

/** Control characters would move the caret, or command the terminal. */
function printable(characters: string[]): string {
  return characters.join('').replace(/\p{Cc}/gu, ' ');
}

/** Terminal cells: none for an accent, two for East Asian characters and emoji. */
function widthOf(text: string): number {
  const spacing = text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, '');
  const wide =
    /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{1f300}-\u{1faff}\u{20000}-\u{3ffff}]/gu;
  return [...spacing].length + (spacing.match(wide)?.length ?? 0);
}
