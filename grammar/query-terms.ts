import { GrammarError } from './errors.js';
import { matchAt } from './query-tokens.js';
import type { QueryNode, RangeEnd, Span } from './query-tree.js';
import { closingQuote, isQuote, readQuoted } from './quotes.js';

/** A run of characters up to a space or a bracket, or a text in quotes. */
export interface Piece extends Span {
  readonly text: string;
  readonly quoted: boolean;
}

/** ASCII comes first, because a pattern of Unicode classes takes a small query's time to compile. */
export function hasWord(text: string): boolean {
  return /[a-z\d]/i.test(text) || (/[^ -~]/.test(text) && /[\p{L}\p{N}]/u.test(text));
}

export function readPiece(text: string, start: number): Piece {
  if (isQuote(text[start]) && (text[start] !== '”' || closingQuote(text, start) >= 0)) {
    return { ...readQuoted(text, start), start, quoted: true };
  }
  let end = start;
  for (;;) {
    end += matchAt(/[^\s()"“”„]*/y, text, end)![0].length;
    // The brackets of `Sketch(es)` and the quotes of `24"x30"` are part of the word.
    const brackets = end > start && matchAt(/\([^\s()"“”„:=<>]*\)/y, text, end);
    if (brackets) end += brackets[0].length;
    else if (isQuote(text[end]) && !(end > start && opensPhrase(text, end))) end++;
    else return { text: text.slice(start, end), start, end, quoted: false };
  }
}

/** For a quote with no space before it, as in `["Grand Canal"]`. */
function opensPhrase(text: string, at: number): boolean {
  const before = text[at - 1]!;
  if (hasWord(before) || isQuote(before) || before === '\\' || !matchAt(/[^\s)"“”„]/y, text, at + 1)) return false;
  return closingQuote(text, at) >= 0;
}

export function looksNumeric(text: string): boolean {
  return /^[-+]?\.?\d[\d.:/+Te-]*s?$/.test(text);
}

/** The term that starts here and names no attribute. Inside an attribute, more things are ranges and values. */
export function readTerm(text: string, start: number, inAttribute: boolean): QueryNode {
  const regex = text[start] === '/' && matchAt(/\/(?!\s)((?:\\.|[^/\\])+)\/i?(?=[\s)]|$)/y, text, start);
  if (regex) return { kind: 'regex', pattern: regex[1]!, start, end: start + regex[0].length };
  // With another star further on it is pasted emphasis: `*Grand Canal*`.
  if (
    text[start] === '*' &&
    !text.includes('*', start + 1) &&
    /^\D/.test(text.slice(start + 1)) &&
    hasWord(text[start + 1]!)
  ) {
    const wayOut = 'Write /.*ice/ for an ending, or quote the text to search for it.';
    throw new GrammarError(`"*" works only at the end of a word. ${wayOut}`, { start, end: start + 1 });
  }
  const piece = readPiece(text, start);
  return readRange(text, piece, inAttribute) ?? (piece.quoted ? phrase(text, piece) : word(piece, inAttribute));
}

function phrase(text: string, { text: words, start, end }: Piece): QueryNode {
  const mark = matchAt(/[*~](?=[\s)]|$)/y, text, end);
  if (!mark || !hasWord(words)) return { kind: 'text', text: words, quoted: true, start, end };
  return { kind: mark[0] === '*' ? 'prefix' : 'near', text: words, start, end: end + 1 };
}

function word({ text, start, end }: Piece, inAttribute: boolean): QueryNode {
  if (text === '*') return { kind: 'all', start, end };
  if (!inAttribute && /^#\d+$/.test(text)) return { kind: 'record', id: Number(text.slice(1)), start, end };
  if (!inAttribute && /^#\d+(?:(?:\.\.#?|,#)\d+)+$/.test(text)) {
    throw new GrammarError('Join record numbers with "or", as in #1 or #2. To search for the text, quote it.', {
      start,
      end,
    });
  }
  const mark = text.at(-1);
  if ((mark === '*' || mark === '~') && text[0] !== mark && hasWord(text)) {
    return { kind: mark === '*' ? 'prefix' : 'near', text: text.slice(0, -1), start, end };
  }
  if (/[a-z]~\d$/i.test(text)) {
    const message = '"~" takes no number: it allows one edit, or two from eight letters.';
    throw new GrammarError(message, { start: end - 2, end });
  }
  return { kind: 'text', text, start, end };
}

function readRange(text: string, first: Piece, inAttribute: boolean): QueryNode | undefined {
  const within = first.quoted ? -1 : first.text.indexOf('..');
  const low = within < 0 ? first : { ...first, text: first.text.slice(0, within), end: first.start + within };
  const dots = matchAt(/\.{2,}| +\.\. +(?=[-.\d])/y, text, low.end)?.[0];
  if (!dots) return undefined;
  const next = low.end + dots.length;
  if (text[next] === '/' || text[next] === '\\' || (isQuote(text[next]) && closingQuote(text, next) < 0))
    return undefined;
  const high = withoutComma(readPiece(text, next));
  const ends = [low, high].filter((end) => end.text !== '');
  if (ends.length === 0 || (!high.quoted && high.text.includes('..'))) return undefined;
  const numeric = ends.every((end) => (end.quoted ? /\d/.test(end.text) : looksNumeric(end.text)));
  // Three dots, or dots set apart, are an ellipsis unless they stand between two numbers.
  if (dots === '..' ? !(inAttribute || numeric) : !(numeric && ends.length === 2 && dots.length < 5)) return undefined;
  return {
    kind: 'range',
    ...(low.text !== '' && { low: rangeEnd(low, true) }),
    ...(high.text !== '' && { high: rangeEnd(high, true) }),
    start: first.start,
    end: high.end,
  };
}

function withoutComma(piece: Piece): Piece {
  if (piece.quoted || !/[,;]$/.test(piece.text)) return piece;
  return { ...piece, text: piece.text.slice(0, -1), end: piece.end - 1 };
}

function rangeEnd({ text, start, end }: Piece, included: boolean): RangeEnd {
  return { text, included, start, end };
}

export function isUnequal(sign: string): boolean {
  return sign === '!=' || sign === '<>';
}

/** `>=200` or `="Fruit"`, given the place of its sign and its value. */
export function comparison(sign: string, start: number, value: Piece): QueryNode {
  const span = { start, end: value.end };
  if (sign === '=' || sign === '==' || isUnequal(sign)) {
    if (value.quoted || !value.text.endsWith('*')) return { kind: 'whole', text: value.text, ...span };
    const wayOut = 'Write Title:fru* for the start of a word, or quote a value that ends in "*".';
    throw new GrammarError(`"${sign}" compares whole values. ${wayOut}`, { start: value.end - 1, end: value.end });
  }
  const end = rangeEnd(withoutComma(value), sign !== '<' && sign !== '>');
  return /[>≥]/.test(sign) ? { kind: 'range', low: end, ...span } : { kind: 'range', high: end, ...span };
}
