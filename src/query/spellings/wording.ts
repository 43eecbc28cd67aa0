import { editDistance } from '../../base/spelling.js';
import { fold, foldWord } from '../../schema/words.js';

/** A value without its case, accents and punctuation. */
export interface Wording {
  /** In alphabetical order, and without the numbers. */
  readonly words: readonly string[];
  /** In the order typed. Values whose numbers differ are never one. */
  readonly numbers: string;
  /** The words run together as typed, and then in alphabetical order if that differs. */
  readonly forms: readonly string[];
}

/** A sign such as `£` or `+` means something, and so counts as a word. */
const PARTS = /(?:(?<!\S)[-.])?\p{N}+(?:[.,]\p{N}+)*|[\p{L}\p{M}]+|[\p{Sc}+<>%#°♯♭]/gu;
const ROMAN_NUMBER = /^(?!li?$)(?:xl|l?x{0,3})(?:ix|iv|v?i{0,3})$/;
const NUMBER_WORD =
  /^(?:one|two|three|five|nine|twelve|first|second|third|(?:four|six|seven|eight|ten|eleven)(?:th)?|(?:fif|eigh|nin|twelf)th|(?:thir|four|fif|six|seven|eigh|nine)teen(?:th)?|(?:twen|thir|for|fif|six|seven|eigh|nine)t(?:y|ieth))$/;
const NUMBER = new RegExp(`\\p{N}|${ROMAN_NUMBER.source}|${NUMBER_WORD.source}`, 'u');

/** In a shorter value, or a shorter word, one letter more often makes another name than a slip. */
const SHORTEST_VALUE = 5;
const SHORTEST_WORD = 3;

export function wordingOf(value: string): Wording {
  const folded = foldWord(value);
  const [words, numbers]: [string[], string[]] = [[], []];
  for (const part of folded.match(PARTS) ?? []) (NUMBER.test(part) ? numbers : words).push(part);
  // A dash and a question mark are two values.
  if (words.length + numbers.length === 0) numbers.push(folded);
  const typed = words.join('');
  const sorted = words.sort().join('');
  return { words, numbers: numbers.join(' '), forms: typed === sorted ? [typed] : [typed, sorted] };
}

/** What each of two sorted lists has beyond the other. */
function ownWords(a: readonly string[], b: readonly string[]): [string[], string[]] {
  const own: [string[], string[]] = [[], []];
  for (let [i, j] = [0, 0]; i < a.length || j < b.length; ) {
    if (a[i] === b[j]) [i, j] = [i + 1, j + 1];
    else if (j === b.length || (i < a.length && a[i]! < b[j]!)) own[0].push(a[i++]!);
    else own[1].push(b[j++]!);
  }
  return own;
}

/** Whether one is the other with a letter more, less, changed, or swapped with the next. */
export function differByASlip(a: Wording, b: Wording, isKnownWord: (word: string) => boolean): boolean {
  if (a.numbers !== b.numbers || Math.max(a.forms[0]!.length, b.forms[0]!.length) < SHORTEST_VALUE) return false;
  const own = ownWords(a.words, b.words);
  const [left, right] = own.map((words) => words.join('')) as [string, string];
  if (left === '' || right === '' || Math.max(left.length, right.length) < SHORTEST_WORD) return false;
  // A slip makes a word that is not in use, and "horse" is no slip for "house".
  if (own.flat().every(isKnownWord)) return false;
  // Where a character is a whole word, another one is no slip.
  if (/[\p{sc=Han}\p{sc=Hangul}]/u.test(left + right)) return false;
  return a.forms.some((one) => b.forms.some((other) => isOneEditApart(one, other)));
}

/** Only the part between their common start and end is compared, so a long text costs no more than reading it. */
function isOneEditApart(a: string, b: string): boolean {
  const shorter = Math.min(a.length, b.length);
  let [start, end] = [0, 0];
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  const [left, right] = [a.slice(start, a.length - end), b.slice(start, b.length - end)];
  return left.length <= 2 && right.length <= 2 && editDistance(left, right, 1) <= 1;
}

/** Accents are more often left out than made up, and a name all in one case was typed in haste. */
export function care(spelling: string): number {
  const hasBothCases = spelling !== spelling.toLowerCase() && spelling !== spelling.toUpperCase();
  return Number(fold(spelling) !== spelling.toLowerCase()) + Number(hasBothCases) * 2;
}
