import iconv from 'iconv-lite';
import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { type CodePage, LATIN_PAGES, OTHER_PAGES } from './alphabets.js';

export interface CodePageGuess {
  readonly page: string;
  /** A word as this page reads it, and as the next likeliest does not. */
  readonly example: string;
  /** That next page and its reading of the word, if it is nearly as likely. */
  readonly rival?: { readonly page: string; readonly example: string } | undefined;
}

const MOST_WORDS = 4000;

// Each reading of the bytes gets a score: the logarithm of its chance, of which these are the parts.
const COMMON_SIGN = Math.log(1 / 30);
const FOREIGN_CHARACTER = Math.log(1 / 20_000);
const ODD_SPELLING = Math.log(1 / 400);
/** Catalogs are full of names from abroad. */
const FOREIGN_WORD = Math.log(1 / 30);
const KNOWN_WORD = Math.log(1e6);
/** With less of a lead over the next page, the guess is unsure. */
const CLEAR_LEAD = Math.log(400);
/** Real words of another script score about -3.5 a letter, and bytes that are not such words less than this. */
const LEAST_PER_LETTER = -4.4;

const SIGNS = new Set('‘’“”„–—…\xa0£€°©®×±½¼¾«»§µ²³·•№¿¡´،؛؟');
const VOWEL = '[aeiouyàáâãäåæèéêëìíîïòóôõöøùúûüýąęěăůőűıėįųūāēī]';
const CONSONANT = '[b-df-hj-np-tv-xz]';

/** What the right reading seldom has, and a wrong one often. */
const ODD_AS_TYPED = /(?<=\p{Ll})(?![A-Z])\p{Lu}|(?<=[^\P{Ll}a-z])[A-Z]|(?<=\p{Lu}{2})[^\P{Ll}a-zß]/gu;
const ODD_IN_LOWER_CASE = new RegExp(
  [
    // A sign inside a word, or one that belongs to numbers at either end of a word.
    '(?<=\\p{L})[£€°©®×±½¼¾«»§²³‘“„•№¿¡…](?=\\p{L})|[£€×±½¼¾§³](?=\\p{L}{2})|(?<=\\p{L}{2})[£€×±½¼¾§³„‘¿¡]',
    // A Latin letter alone, but for those that are words.
    '(?<![\\p{L}’])(?![a-zàéèåøíáóúőºª])\\p{sc=Latin}(?!\\p{L})',
    '\\p{sc=Latin}(?=[^\\P{L}\\p{sc=Latin}])|[^\\P{L}\\p{sc=Latin}µ](?=\\p{sc=Latin})',
    // The pages differ most in whether a byte is a vowel or a consonant.
    `[èìòùêæøåãõ](?<!ã(?=[oe])|õ(?=[eiu])|ø(?=[yie]))(?=${VOWEL})|(?<=[aeo])[èìòùøæ]|[ìòù](?=\\p{L})|(?<!\\p{L})[èì](?=\\p{L})`,
    `(?<=${CONSONANT})(?<![rl])[čćňďđğ](?=${CONSONANT})|(?<=${CONSONANT})ř(?!${VOWEL})|ń(?=${VOWEL})|ñ(?!${VOWEL})`,
    // Letters that only end a word, or never end or start one.
    '[ςםןךףץةى](?=\\p{L})|(?<=\\p{L})[σמנכ](?!\\p{L})|(?<!\\p{L})[ыьъğðąęěů]',
  ].join('|'),
  'gu',
);

const letterScores = new Map<string, Map<string, number>>();

/** In most languages the chance of a letter falls evenly with its rank, to about a thirtieth for the last. */
function scoresOf(alphabet: string): Map<string, number> {
  if (!letterScores.has(alphabet)) {
    const weights = [...alphabet].map((_, rank) => 30 ** (-rank / Math.max(alphabet.length, 10)));
    const sum = weights.reduce((a, b) => a + b);
    letterScores.set(alphabet, new Map(weights.map((weight, rank) => [alphabet[rank]!, Math.log(weight / sum)])));
  }
  return letterScores.get(alphabet)!;
}

/** How likely these words are, if most of them are in one of the page's languages. */
function scoreOf({ alphabets, rarity }: CodePage, words: readonly string[], known: string): number {
  const byLanguage = alphabets.map((_, rank) => -Math.log(rank + 1));
  let score = -Math.log(rarity);
  for (const word of words) {
    const lower = word.replaceAll('İ', 'ı').toLowerCase();
    const characters = lower.match(/[^\0-\x7f]/g) ?? [];
    const scores = alphabets.map(scoresOf).map((letters) => {
      const one = (character: string) =>
        letters.get(character) ?? (SIGNS.has(character) ? COMMON_SIGN : FOREIGN_CHARACTER);
      return characters.reduce((sum, character) => sum + one(character), 0);
    });
    const asForeign = Math.max(...scores) + FOREIGN_WORD;
    for (const [at, own] of scores.entries()) byLanguage[at]! += Math.max(own, asForeign);
    score += ODD_SPELLING * ((word.match(ODD_AS_TYPED)?.length ?? 0) + (lower.match(ODD_IN_LOWER_CASE)?.length ?? 0));
    if (word.length > 2 && known.includes(word)) score += KNOWN_WORD;
  }
  return score + Math.max(...byLanguage);
}

function likeliest(pages: readonly CodePage[], bytes: Buffer, known: string): CodePageGuess & { readsWell: boolean } {
  const [best, ...others] = pages
    .map((page) => {
      const words = iconv.decode(bytes, page.name).split(' ');
      return { page: page.name, rarity: page.rarity, words, score: scoreOf(page, words, known) };
    })
    .sort((a, b) => b.score - a.score);
  const { page, words, score, rarity } = best!;
  const readsWell = (score + Math.log(rarity)) / bytes.filter((byte) => byte >= 0x80).length > LEAST_PER_LETTER;
  for (const next of others) {
    const at = words.findIndex((word, place) => word !== next.words[place]);
    if (at < 0) continue;
    const rival = score - next.score < CLEAR_LEAD ? { page: next.page, example: next.words[at]! } : undefined;
    return { page, example: words[at]!, rival, readsWell };
  }
  return { page, example: words[0]!, readsWell };
}

/** Chinese, Japanese and Korean, which take two bytes a character. */
async function wideGuess(words: readonly string[], leastConfidence: number): Promise<CodePageGuess | undefined> {
  const bytes = Buffer.from(words.join(' '), 'latin1');
  const { analyse } = await import('chardet');
  const [best, next] = analyse(bytes).filter(({ name }) => {
    if (!/^(?:Shift_JIS|Big5|EUC-|GB)/.test(name)) return false;
    const text = iconv.decode(bytes, name);
    const count = (script: RegExp) => text.match(script)?.length ?? 0;
    // Chinese passes for Korean, but then has far more Chinese characters among the syllables than Korean has.
    return !text.includes('\ufffd') && (name !== 'EUC-KR' || count(/\p{sc=Han}/gu) * 5 < count(/\p{sc=Hangul}/gu));
  });
  if (!best || best.confidence < leastConfidence || best.confidence === next?.confidence) return undefined;
  return { page: best.name.toLowerCase(), example: iconv.decode(bytes, best.name).split(' ')[0]! };
}

/**
 * The code page of a text that is not UTF-8, given with one character for each byte; undefined if it reads well in none.
 * `known` is text in which some of the same words may stand, rightly read.
 */
export async function guessCodePage(raw: string, known = ''): Promise<CodePageGuess | undefined> {
  const words: string[] = [];
  for (const [word] of raw.matchAll(/[@-\xff]{1,200}/g)) {
    if (/[\x80-\xff]/.test(word) && words.push(word) === MOST_WORDS) break;
  }
  // A word that comes again is no new evidence.
  const text = [...new Set(words)].join(' ');
  const bytes = Buffer.from(text, 'latin1');
  // Accents stand alone among plain letters; other scripts come in runs.
  const inRuns = text
    .match(/(?:[\x80-\xff][@-~]?){3,}/g)
    ?.filter((run) => /[\x80-\xff]{3}|[\x80-\xff]{2}.[\x80-\xff]/.test(run));
  const isLatin = (inRuns?.join('').length ?? 0) * 3 < text.length;
  const narrow = likeliest(isLatin ? LATIN_PAGES : [...LATIN_PAGES, ...OTHER_PAGES], bytes, known);
  if (isLatin && narrow.readsWell) return narrow;
  return (await wideGuess(words, narrow.readsWell ? 50 : 20)) ?? (isLatin || narrow.readsWell ? narrow : undefined);
}

/** The end of a note, from the page's name on. */
export function describeGuess({ page, example, rival }: CodePageGuess): string {
  const wayOut = rival
    ? `In ${rival.page} that is ${quoted(rival.example)}; if so, use --encoding ${rival.page}.`
    : 'If that is wrong, use --encoding.';
  return `${page}, giving ${quoted(example)}. ${wayOut}`;
}

/** The name that `--encoding` gave, once it is known to be one. */
export function knownEncoding(name: string): string {
  if (iconv.encodingExists(name)) return name;
  throw new QdbError('usage', `Unknown encoding ${quoted(name)}. Try a name such as windows-1250.`);
}
