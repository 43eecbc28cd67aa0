import { createToken, type IToken, Lexer } from 'chevrotain';
import { GrammarError } from './errors.js';
import { matchAt } from './query-tokens.js';
import { FLAG_OPTIONS, LIST_OPTIONS, NAME_OPTIONS, STRING_OPTIONS, UNRESERVED_OPTIONS } from './schema-tree.js';

/** Chevrotain drops a pattern's Unicode flag, so such patterns are run here. */
function unicodeToken(name: string, pattern: RegExp) {
  return createToken({ name, pattern: (text, offset) => matchAt(pattern, text, offset), line_breaks: true });
}

const NAME_PART = '[\\p{L}\\p{M}\\p{Nd}_\\u200c\\u200d]';
const wholeWord = (alternatives: readonly string[], flags = '') =>
  new RegExp(`(?:${alternatives.join('|').replaceAll(' ', '\\s+')})(?!${NAME_PART})`, `uy${flags}`);

const TUNING_PHRASES = [
  'Use Cached Hashing',
  'Use Cached Secondary Search',
  'Use ExcludeWords',
  'Use Reduced Attribute Identifiers',
  'Use Condensed Indexing',
  'Index Full Attribute Values',
];

export const Space = createToken({ name: 'Space', pattern: /\s+|#[^\r\n]*/, group: Lexer.SKIPPED, line_breaks: true });
export const Tuning = unicodeToken('Tuning', wholeWord(TUNING_PHRASES, 'i'));
export const FlagOption = unicodeToken('FlagOption', wholeWord(FLAG_OPTIONS));
export const NameOption = unicodeToken('NameOption', wholeWord(NAME_OPTIONS));
export const StringOption = unicodeToken('StringOption', wholeWord(STRING_OPTIONS));
export const ListOption = unicodeToken('ListOption', wholeWord(LIST_OPTIONS));
export const Name = unicodeToken('Name', new RegExp(`\\p{L}${NAME_PART}*`, 'uy'));
export const Digits = createToken({ name: 'Digits', pattern: /\d\w*/ });
export const Quoted = createToken({ name: 'Quoted', pattern: /"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"/ });
export const Equals = createToken({ name: 'Equals', pattern: '=' });
export const Open = createToken({ name: 'Open', pattern: '(' });
export const Close = createToken({ name: 'Close', pattern: ')' });
export const Star = createToken({ name: 'Star', pattern: '*' });

export const SCHEMA_TOKENS = [
  ...[Space, Quoted, Equals, Open, Close, Star, Digits],
  ...[Tuning, FlagOption, NameOption, StringOption, ListOption, Name],
];

const isOption = (token: IToken, next: IToken | undefined) =>
  token.tokenType === Name && next?.tokenType === Quoted && UNRESERVED_OPTIONS.some((name) => name === token.image);

const asOption = (token: IToken) => ({ ...token, tokenType: StringOption, tokenTypeIdx: StringOption.tokenTypeIdx! });

let lexer: Lexer | undefined;

export function tokenizeSchema(text: string): IToken[] {
  lexer ??= new Lexer(SCHEMA_TOKENS, { positionTracking: 'onlyOffset', recoveryEnabled: false, safeMode: true });
  const { tokens, errors } = lexer.tokenize(text);
  if (!errors[0]) return tokens.map((token, at) => (isOption(token, tokens[at + 1]) ? asOption(token) : token));
  const start = errors[0].offset;
  const character = String.fromCodePoint(text.codePointAt(start)!);
  throw new GrammarError(strayMessage(character), { start, end: start + character.length });
}

function strayMessage(character: string): string {
  if (character === '"') return 'This quote is not closed on its line. Inside quotes, write \\" for " and \\\\ for \\.';
  if ("'‘’“”„".includes(character)) return 'Text goes between straight double quotes: "like this".';
  if (',;:'.includes(character))
    return `Unexpected "${character}". Spaces or line breaks are all that goes between things.`;
  if ('[]{}'.includes(character))
    return `Unexpected "${character}". A group takes round brackets: Author ( Name Born ).`;
  return (
    `Unexpected ${JSON.stringify(character)}. A name is a letter, then letters, digits or "_"; ` +
    'any other label goes in verbosename "…".'
  );
}

const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t', '"': '"', '\\': '\\' };

/** A backslash before anything else is itself, so that `"C:\scans"` means what it says. */
export function unquote(image: string): string {
  return image.slice(1, -1).replace(/\\(.)/g, (whole, character: string) => ESCAPES[character] ?? whole);
}
