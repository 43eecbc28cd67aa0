/** A folded word, and where its original letters stand in the text. */
export interface WordSpan {
  readonly word: string;
  readonly start: number;
  readonly end: number;
}

const NOT_ASCII = /[^\0-\x7f]/;
const ASCII_WORD = /[a-z0-9]+/g;

/** Letters that Unicode does not take apart into a base and an accent, and punctuation that comes in several shapes. */
const PLAIN_FORMS = new Map(
  `ł:l ø:o đ:d ð:d þ:th æ:ae œ:oe ß:ss ı:i ħ:h ŧ:t ς:σ ‘:' ’:' ʼ:' ʻ:' “:" ”:" ‐:- ‑:- –:-`
    .split(' ')
    .map((pair) => [pair[0]!, pair.slice(2)]),
);

/** Accents of Latin, Greek and Cyrillic, optional vowel points of Hebrew and Arabic, and invisible joiners. */
const DROPPED =
  // biome-ignore lint/suspicious/noMisleadingCharacterClass: marks are matched one by one on purpose
  /[\u0300-\u036f\u1ab0-\u1aff\u1dc0-\u1dff\u0591-\u05bd\u05bf\u05c1\u05c2\u05c7\u0640\u064b-\u0652\u0670\u00ad\u200c\u200d\ufe00-\ufe0f]/g;

/** Letters that Arabic, Persian and Urdu write in several ways, which a search must not tell apart. */
const ARABIC_FORMS = new Map('أا إا آا ٱا ؤو ئي ىي یي ةه ۀه ہه کك'.split(' ').map((pair) => [pair[0]!, pair[1]!]));

/** What libraries put into romanized words: ʹ ʺ for soft and hard signs, ʾ ʿ for hamza and ayn, and ties over letters. */
// biome-ignore lint/suspicious/noMisleadingCharacterClass: marks are matched one by one on purpose
const ROMANIZING_MARKS = /[\u02b9\u02ba\u02bd\u02be\u02bf\ufe20-\ufe2f]/g;

let unicodeWord: RegExp | undefined;
let innerApostrophe: RegExp | undefined;

function wordPattern(): RegExp {
  const scripts = ['Han', 'Hiragana', 'Katakana', 'Thai', 'Lao', 'Khmer', 'Myanmar'];
  const unspaced = `[${scripts.map((script) => `\\p{sc=${script}}`).join('')}ーｰ]`;
  const letter = '(?![ʼʻ])[\\p{L}\\p{N}]';
  const mark = '[\\p{M}ﾞﾟ\\u00ad\\u200c\\u200d]';
  // Without spaces to go by, each character is a word, and a phrase finds any run of them.
  unicodeWord ??= new RegExp(`(?=${letter})${unspaced}${mark}*|(?:(?!${unspaced})${letter}${mark}*){1,4096}`, 'gu');
  return unicodeWord;
}

/** Whether these UTF-8 bytes are one of U+2010 to U+201F, which fold to no letter or digit. English text has few others. */
export function isQuoteOrDashAt(bytes: Uint8Array, at: number): boolean {
  return bytes[at] === 0xe2 && bytes[at + 1] === 0x80 && bytes[at + 2]! >> 4 === 9;
}

/** Text as it is compared: without case, accents, or differences in spacing and quotation marks. */
export function fold(text: string): string {
  const bare = NOT_ASCII.test(text) ? foldLetters(text) : text.toLowerCase();
  return bare.replace(/\s+/g, ' ').trim();
}

function foldLetters(text: string): string {
  return text
    .normalize('NFC')
    .replace(/[^\0-\x7f]/gu, (character) => {
      // These are letters of their alphabets, not accented forms.
      if ('йЙўЎїЇ'.includes(character)) return character;
      // Ligatures and wide forms become plain letters, but ½ and ² stay apart from the digits beside them.
      const parts = character.normalize(/\p{No}/u.test(character) ? 'NFD' : 'NFKD');
      return parts.replace(DROPPED, '');
    })
    .toLowerCase()
    .replace(/[^\0-\x7f]/g, (character) => PLAIN_FORMS.get(character) ?? character)
    .normalize('NFC');
}

/** Unicode has each script's digits in runs of ten, from zero. */
function plainDigit(digit: string): string {
  let before = 0;
  while (/\p{Nd}/u.test(String.fromCodePoint(digit.codePointAt(0)! - before - 1))) before++;
  return String(before % 10);
}

/** A word as it is searched for. It joins more than `fold`, which also decides whether two values are the same. */
export function foldWord(text: string): string {
  const folded = fold(text);
  if (!NOT_ASCII.test(folded)) return folded;
  return (folded.replace(ROMANIZING_MARKS, '') || folded)
    .replace(/[\u0620-\u06d3]/g, (letter) => ARABIC_FORMS.get(letter) ?? letter)
    .replace(/(?!\d)\p{Nd}/gu, plainDigit);
}

/** The words of a text, split by an attribute's `separators`, or by the default rule where it has none. */
export function wordSpans(text: string, separators?: string): WordSpan[] {
  const spans: WordSpan[] = [];
  const add = (start: number, end: number) => {
    const word = foldWord(text.slice(start, end));
    if (word) spans.push({ word, start, end });
  };
  if (separators === undefined) {
    const isPlain = !NOT_ASCII.test(text);
    const [pattern, searched] = isPlain ? [ASCII_WORD, text.toLowerCase()] : [wordPattern(), text];
    for (let match = pattern.exec(searched); match; match = pattern.exec(searched)) {
      if (isPlain) spans.push({ word: match[0], start: match.index, end: pattern.lastIndex });
      else add(match.index, pattern.lastIndex);
    }
    return spans;
  }
  const splitters = new Set(separators && `${separators}\n`);
  let start = 0;
  let at = 0;
  for (const character of text) {
    if (splitters.has(character)) {
      add(start, at);
      start = at + character.length;
    }
    at += character.length;
  }
  add(start, at);
  return spans;
}

export function splitWords(text: string, separators?: string): string[] {
  return wordSpans(text, separators).map((span) => span.word);
}

/**
 * An apostrophe splits `Hawaiʻi` and `Qur'an`, but people also type them as one word. This gives the text with those
 * joined, at the same length, or undefined if it has none. `Turner's` and `l'eau` are two words, and are not joined.
 */
export function withWordsJoined(text: string): string | undefined {
  if (!/['’‘ʼʻ]/.test(text)) return undefined;
  const letter = '(?:\\p{L}\\p{M}{0,4})';
  const noEnding = '(?!(?:s|t|d|m|ll|re|ve)(?!\\p{L}))';
  innerApostrophe ??= new RegExp(
    `(?=['’‘ʼʻ])(?<=${letter})(?:ʻ|(?:[‘ʼ]|(?<=${letter}{2})['’])${noEnding})(?=\\p{L})`,
    'giu',
  );
  // A soft hyphen is part of a word, and folding drops it.
  const joined = text.replace(innerApostrophe, '\u00ad');
  return joined === text ? undefined : joined;
}

/** The words of a text, and then those of `withWordsJoined` if that differs. A phrase has to stand in one of the two. */
export function readingsOf(text: string, separators?: string): WordSpan[][] {
  const joined = withWordsJoined(text);
  return (joined === undefined ? [text] : [text, joined]).map((reading) => wordSpans(reading, separators));
}

/** A key that sorts with `<` as people expect: `MS/2` before `MS/10`, blind to case and accents. */
export function naturalKey(text: string): string {
  return foldWord(text).replace(/0*(\d+)/g, (_, digits: string) => `0${String.fromCharCode(digits.length)}${digits}`);
}

/** As `naturalKey`, but a title is filed under its first letter or digit: `[Untitled]` under U, `¿Dónde?` under D. */
export function filingKey(text: string): string {
  const key = naturalKey(text);
  const start = /^[a-z\d]/.test(key) ? 0 : key.search(/[\p{L}\p{N}]/u);
  // The marks still settle a tie, which keeps equal values together.
  return start > 0 ? `${key.slice(start)}\0${key.slice(0, start)}` : key;
}
