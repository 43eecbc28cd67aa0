import type { IToken } from 'chevrotain';
import type { Span } from './query-tree.js';

export function spanOf(first: IToken, last = first): Span {
  return { start: first.startOffset, end: last.startOffset + last.image.length };
}
