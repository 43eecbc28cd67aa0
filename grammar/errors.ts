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
