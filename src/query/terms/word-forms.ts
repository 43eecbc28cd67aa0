import { anyWordOf, exactWord, type WordPattern, wordsStartingWith } from '../../keywords/dictionary.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import type { Forms } from '../../schema/word-forms/languages.js';

const HANGUL_END = /[가-힣]$/;
const PARTICLES =
  /^들?(?:이|가|은|는|을|를|의|에|에서|에게|께|로|으로|와|과|도|만|부터|까지|보다|처럼)?(?:는|은|도|의|만)?$/;

/** Codes, numbers and the several words of an unsplit value have no forms. */
const HAS_NO_FORMS = /[ -@[-`{-~]/;

/** Korean joins particles and further nouns to a word. One syllable begins too many others, so it takes only particles. */
function koreanForms(word: string): Forms {
  return { starts: [word], has: (other) => word.length > 1 || PARTICLES.test(other.slice(word.length)) };
}

/** The forms are looked up when the query is asked, so the index is the same in every language. */
function patternOf({ segments }: Snapshot, word: string, { starts, has }: Forms): WordPattern {
  const found = new Set([word]);
  const test = (other: string) => found.has(other) || (!HAS_NO_FORMS.test(other) && has(other));
  for (const start of new Set(starts)) {
    const candidates = { ...wordsStartingWith(start), test };
    for (const { dictionary } of segments) for (const form of dictionary.wordsOf(candidates)) found.add(form);
  }
  return found.size > 1 ? anyWordOf([...found]) : exactWord(word);
}

/** What a word without quotes stands for: itself, and those of its forms that the relation has. */
export async function formPatterns(snapshot: Snapshot): Promise<(word: string) => WordPattern> {
  const { language } = snapshot.schema.definition;
  const formsOf = language && (await (await import('../../schema/word-forms/load-forms.js')).loadForms(language));
  return (word) => {
    if (HAS_NO_FORMS.test(word)) return exactWord(word);
    if (HANGUL_END.test(word)) return patternOf(snapshot, word, koreanForms(word));
    return formsOf ? patternOf(snapshot, word, formsOf(word)) : exactWord(word);
  };
}
