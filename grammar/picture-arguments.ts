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
import type { ColonVerb, PictureArgument, PictureVerb } from './query-tree.js';
import { isQuote, readQuoted } from './quotes.js';

const NAME = /([^\s,=()"“”„]+)\s*=/y;
const PERCENT = new RegExp(String.raw`(-?${PLAIN_DECIMAL})\s*%`, 'y');
/** A word may hold brackets, as `rgb(200, 50, 50)` does. */
const WORD = /[^\s,=()"“”„]+(?:\([^()]*\)[^\s,=()"“”„]*)*/y;
const STRAY_OPTION = /\s*,\s*(?:top|within|box|mask)\s*=/iy;
const BOX = /\d+(?:\s*,\s*\d+){3}/y;

export const PICTURE_EXAMPLES: Record<PictureVerb, string> = {
  like: 'like(#17, texture, top=50) or like("photo.jpg")',
  color: 'color(red) or color(red 30%, white 50%)',
  draw: 'draw("sketch.png")',
  shows: 'shows:"a harbour" or shows:("a harbour", top=20)',
  contains: 'contains:"crop.jpg" or contains:("photo.jpg", box="120,80,200,160")',
};

/** What follows the colon of `shows:"a harbour"` or `contains:#17/boat`: a text in quotes, or one word. */
export function scanSoleArgument(text: string, start: number, verb: ColonVerb): PictureArgument {
  const argument = isQuote(text[start]) ? readValue(text, start, false) : readWord(text, start);
  // An option after it would else be searched for as a word, or be taken for an attribute.
  const option = matchAt(STRAY_OPTION, text, argument.end);
  if (option) {
    const span = { start: option.index, end: option.index + option[0].length };
    throw new GrammarError(`Options go in brackets. Write it as in ${PICTURE_EXAMPLES[verb]}.`, span);
  }
  return { ...argument, start };
}

function readWord(text: string, start: number) {
  const word = matchAt(/[^\s()"“”„,]*/y, text, start)![0];
  return withRegion(text, word, start + word.length);
}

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
  return withRegion(text, words.join(' '), end);
}

/** `#17/"boat, red"` is a region with an awkward name. */
function withRegion(text: string, words: string, end: number) {
  const region = text[end - 1] === '/' && isQuote(text[end]) ? readQuoted(text, end) : { text: '', end };
  return { value: words + region.text, quoted: false, end: region.end };
}
