import type { IToken, TokenType } from 'chevrotain';
import { GrammarError } from './errors.js';
import type { Span } from './query-tree.js';

// Plain objects, which Chevrotain numbers when the parser is built, so that scanning does not load it.

/** A whole term with no query inside it. Its payload is its node. */
export const Term: TokenType = { name: 'Term' };
/** `Title:`. Its payload, and that of `Instance`, is the attribute's name. */
export const Scope: TokenType = { name: 'Scope' };
/** `Contributor(`. */
export const Instance: TokenType = { name: 'Instance' };
export const Open: TokenType = { name: 'Open' };
export const Close: TokenType = { name: 'Close' };
export const Not: TokenType = { name: 'Not' };
/** Its payload is an `OperatorName`. */
export const Operator: TokenType = { name: 'Operator' };
/** `like(`. Its payload is the verb; the tokens below come only between it and its `Close`. */
export const Picture: TokenType = { name: 'Picture' };
/** `top=`. */
export const ArgumentName: TokenType = { name: 'ArgumentName' };
/** Its payload is its `value`, and whether that was `quoted`. */
export const ArgumentValue: TokenType = { name: 'ArgumentValue' };
export const Percent: TokenType = { name: 'Percent' };
export const Comma: TokenType = { name: 'Comma' };

export const QUERY_TOKENS = [
  ...[Term, Scope, Instance, Open, Close, Not, Operator],
  ...[Picture, ArgumentName, ArgumentValue, Percent, Comma],
];

export type OperatorName = 'and' | 'or' | 'then' | 'then only';

export function tokenAt(text: string, tokenType: TokenType, { start, end }: Span, payload?: unknown): IToken {
  return {
    image: text.slice(start, end),
    startOffset: start,
    tokenType,
    tokenTypeIdx: 0,
    payload,
  };
}

/** Runs a sticky pattern at one place. */
export function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

export function afterSpace(text: string, at: number): number {
  return at + (matchAt(/\s*/y, text, at)?.[0].length ?? 0);
}

export function unclosedBracket(at: number): GrammarError {
  const message = 'This bracket is never closed. Add a ")", or put the text in quotes to search for it.';
  return new GrammarError(message, { start: at, end: at + 1 });
}
