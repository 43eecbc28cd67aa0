import { foldWord } from '../words.js';
import { englishForms } from './english.js';
import { type FormsOf, SNOWBALL_LANGUAGES } from './languages.js';

/** Accents are tried on this many letters at the end of a word, and on at most so many of them at once. */
const ENDING_LETTERS = 7;
const MOST_ACCENTS = 3;
/** A stemmer may respell this many letters at the end of what it leaves, as French makes `cheval` of `chevaux`. */
const RESPELT_LETTERS = 2;

/** The ways in which a folded word's ending may have been written. */
function accentings(word: string, accents: readonly (readonly [plain: string, accented: string])[]): string[] {
  const found = [{ text: word, count: 0 }];
  for (let at = Math.max(1, word.length - ENDING_LETTERS); at < word.length; at++) {
    const letters = accents.filter(([plain]) => plain === word[at]);
    for (const { text, count } of found.filter(({ count }) => count < MOST_ACCENTS)) {
      for (const [, accented] of letters) {
        found.push({ text: text.slice(0, at) + accented + text.slice(at + 1), count: count + 1 });
      }
    }
  }
  return found.map(({ text }) => text);
}

/**
 * The index holds words without accents, and people type them so, but a stemmer needs them: it cuts `aimée` to `aim`
 * and `aimee` to `aime`. So a word has the stems of all its accentings, and two words that share one are forms of each
 * other.
 */
export async function loadForms(language: string): Promise<FormsOf> {
  if (language === 'english') return englishForms;
  const { load, accents = '', hasPrefixes } = SNOWBALL_LANGUAGES[language]!;
  const { stemmer } = await load();
  const pairs = Array.from(accents, (letter) => [foldWord(letter), letter] as const);
  const stemsOf = (word: string) => accentings(word, pairs).map((text) => foldWord(stemmer(text)) || word);
  return (word) => {
    const stems = new Set(stemsOf(word));
    const cores = [...stems].map((stem) => stem.slice(0, Math.max(2, stem.length - RESPELT_LETTERS)));
    return {
      starts: hasPrefixes ? [''] : cores,
      has: (other) =>
        cores.some((core) => other.includes(core.slice(1))) && stemsOf(other).some((stem) => stems.has(stem)),
    };
  };
}
