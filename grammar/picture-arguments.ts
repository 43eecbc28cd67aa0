import type { IToken, TokenType } from 'chevrotain';
import { PLAIN_DECIMAL } from './decimal.js';
import { GrammarError } from './errors.js';
import {
  ArgumentName,
  ArgumentValue,
  afterSpace,
  Close,
  Comma,
  matchAt,
  Percent,
  tokenAt,
  unclosedBracket,
} from './query-tokens.js';
import { isQuote, readQuoted } from './quotes.js';

const NAME = /([^\s,=()"“”„]+)\s*=/y;
const PERCENT = new RegExp(String.raw`(-?${PLAIN_DECIMAL})\s*%`, 'y');
/** A word may hold brackets, as `rgb(200, 50, 50)` does. */
const WORD = /[^\s,=()"“”„]+(?:\([^()]*\)[^\s,=()"“”„]*)*/y;
const BOX = /\d+(?:\s*,\s*\d+){3}/y;

/** The tokens after the bracket at `open`, to the one that closes it. */
export function scanPictureArguments(text: string, open: number): IToken[] {
  const tokens: IToken[] = [];
  let at = open + 1;
  const push = (type: TokenType, end: number, payload?: unknown) => {
    tokens.push(tokenAt(text, type, { start: at, end }, payload));
    at = end;
  };
  while (tokens.at(-1)?.tokenType !== Close) {
    at = afterSpace(text, at);
    if (at >= text.length) throw unclosedBracket(open);
    const name = matchAt(NAME, text, at);
    // In `histogram=70%` it is the value itself.
    const percent = tokens.at(-1)?.tokenType !== ArgumentName && matchAt(PERCENT, text, at);
    if (text[at] === ')' || text[at] === ',') push(text[at] === ',' ? Comma : Close, at + 1);
    else if (name) push(ArgumentName, at + name[0].length, name[1]);
    else if (percent) push(Percent, at + percent[0].length, Number(percent[1]));
    else {
      const { end, ...value } = readValue(text, at, tokens.at(-1)?.payload === 'box');
      push(ArgumentValue, end, value);
    }
  }
  return tokens;
}

function readValue(text: string, start: number, isBox: boolean): { value: string; quoted: boolean; end: number } {
  if (isQuote(text[start])) {
    const { text: value, end } = readQuoted(text, start);
    return { value, quoted: true, end };
  }
  const words: string[] = [];
  let [at, end] = [start, start];
  do {
    const word = (isBox && matchAt(BOX, text, at)) || matchAt(WORD, text, at);
    if (!word) break;
    words.push(word[0]);
    end = at + word[0].length;
    at = afterSpace(text, end);
  } while (!matchAt(NAME, text, at) && !matchAt(PERCENT, text, at));
  if (words.length === 0) {
    const message = `Unexpected "${text[start]}" in a picture term. Put a file's name in quotes.`;
    throw new GrammarError(message, { start, end: start + 1 });
  }
  // `#17/"boat, red"` is a region with an awkward name.
  const region = text[end - 1] === '/' && isQuote(text[end]) ? readQuoted(text, end) : { text: '', end };
  return { value: words.join(' ') + region.text, quoted: false, end: region.end };
}
