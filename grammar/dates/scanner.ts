import { DAY_AFTER_MONTH, LONG_YEAR, romanNumber, SHAPES, TIME, YEAR_AND_MONTH } from './figures.js';
import { plainLetters } from './months.js';
import { isKind, isNumber, type Kind, type Meaning, type Piece, pieceOf } from './piece.js';
import type { DateOrder } from './tree.js';
import { beginsPhrase, meaningOfPhrase, meaningOfWord } from './vocabulary.js';

const WORD = /[a-z\u00df-\u024f]+(?:['’]s\b)?/y;
const NEXT_WORD = /(?:\.?-|\.? ?|['’])([a-z]+)/y;
const MARK = /\(\?\)|\/\.\.|\.\.\/|\.{2,3}|--(?!\d)|./sy;
/** A dynasty, a Japanese era or a year of the French Republic, whose number is no date. */
const NUMBERED_PERIOD =
  /(?:\d\d?(?:st|nd|rd|th)(?:[-–/]\d\d?(?:st|nd|rd|th))? dynasty|(?:dynasty|dynasties|dyn\.|meiji|taisho|showa|heisei) (?:\d\d?(?:[-–/]\d\d?)?|[ivx]+)|\ban [ivx]+)(?![a-z\d]|[-–]\d|(?:st|nd|rd|th)? ?c)/y;

const MARKS: [Kind, string[]][] = [
  ['Dash', ['-', '--', '–', '—', '‐', '‒', '−', '〜', '/', '/..', '../', '..', '...']],
  ['Comma', [',']],
  ['Break', [';', '(', ')', '|']],
  ['Doubt', ['?', '(?)', '~', '%', '±']],
  ['Bracket', ['[', ']']],
  ['And', ['&', '+']],
  ['Label', ['©', '℗']],
  ['Filler', [':', "'", '’', '"', '“', '”']],
];
const KIND_OF_MARK = new Map(MARKS.flatMap(([kind, marks]) => marks.map((mark) => [mark, kind])));

/** Cuts a date into pieces, each with the meaning that it has when taken alone. */
class DateScanner {
  readonly #pieces: Piece[] = [];
  readonly #mayHavePeriod: boolean;
  #at = 0;

  constructor(
    private readonly text: string,
    private readonly order: DateOrder,
  ) {
    this.#mayHavePeriod = /dyn|meiji|taisho|showa|heisei|an [ivx]/.test(text);
  }

  scan(): Piece[] | undefined {
    while (this.#at < this.text.length) {
      if (!(this.#time() || this.#gap() || this.#period() || this.#figures() || this.#word() || this.#mark())) {
        return undefined;
      }
    }
    return this.#pieces;
  }

  #match(pattern: RegExp, at = this.#at): RegExpExecArray | null {
    pattern.lastIndex = at;
    return pattern.exec(this.text);
  }

  #add(meaning: Meaning, text: string, length = text.length): true {
    this.#pieces.push(pieceOf(meaning, text));
    this.#at += length;
    return true;
  }

  #shape({ pattern, read }: typeof TIME): boolean {
    const match = this.#match(pattern);
    const meaning = match && read(match.slice(1), this.order);
    return meaning ? this.#add(meaning, match[0]) : false;
  }

  #time(): boolean {
    return this.text.includes(':') && isNumber(this.#pieces.at(-1)) && this.#shape(TIME);
  }

  /** A space, or the dot after an abbreviation, a German ordinal or a sentence. */
  #gap(): boolean {
    const [here, next] = [this.text[this.#at], this.text[this.#at + 1]];
    if (here !== ' ' && (here !== '.' || next === '.' || this.#at === 0)) return false;
    this.#at++;
    return true;
  }

  #period(): boolean {
    const match = this.#mayHavePeriod && this.#match(NUMBERED_PERIOD);
    return match ? this.#add({ kind: 'Period' }, match[0]) : false;
  }

  #figures(): boolean {
    const here = this.text[this.#at]!;
    if (here === 'y') return this.#shape(LONG_YEAR);
    if (!/[-\d'’]/.test(here) || (here === '-' && !this.#mayBeSign())) return false;
    const last = this.#pieces.at(-1);
    const named = isKind(last, 'Dash', 'Comma', 'Filler') ? this.#pieces.at(-2) : last;
    if (named?.kind === 'Month' && this.#shape(DAY_AFTER_MONTH)) return true;
    const isInWords = isKind(last, 'Month', 'Season', 'Era', 'Stage') && this.text[this.#at - 1] !== '-';
    return SHAPES.some((shape) => !(shape === YEAR_AND_MONTH && isInWords) && this.#shape(shape));
  }

  /** Where no range can go on, a hyphen is a minus. After another hyphen it is one only in `-500--400` and `500 BC--400`. */
  #mayBeSign(): boolean {
    const pieces = this.#pieces.filter((piece) => !isKind(piece, 'Doubt', 'Bracket'));
    const last = pieces.at(-1);
    if (last?.text === '-')
      return pieces.some((one) => /^-\d/.test(one.text) || (one.kind === 'Era' && one.era === 'bc'));
    return !last || isKind(last, 'Dash', 'To');
  }

  #word(): boolean {
    const word = this.#match(WORD)?.[0];
    if (!word) return false;
    // A library's `cMay 1923`.
    const doubt = /^c(?:irca|a)?/.exec(word)?.[0];
    const rest = doubt && meaningOfWord(word.slice(doubt.length)).kind;
    if (doubt && (rest === 'Month' || rest === 'Weekday')) return this.#add({ kind: 'Doubt' }, doubt);
    let found = { meaning: meaningOfWord(word), text: word, end: this.#at + word.length };
    for (let { text, end } = found; beginsPhrase(text); ) {
      const next = this.#match(NEXT_WORD, end);
      if (!next) break;
      [text, end] = [`${text}_${next[1]}`, end + next[0].length];
      const meaning = meaningOfPhrase(text);
      if (meaning) found = { meaning, text, end };
    }
    const year = word.length > 3 && word[0] === 'm' ? romanNumber(word) : undefined;
    if (year && year >= 1400) found.meaning = { kind: 'Year', point: { year } };
    // `p1985` is a recording's copyright. Most letters that touch a number make a code of it: `N01234`, `1923a`.
    if (this.#match(/p(?:19|20)\d\d\b/y)) found.meaning = { kind: 'Label' };
    else if (/\d/.test(`${this.text[this.#at - 1] ?? ''}${this.text[found.end] ?? ''}`)) {
      if (!['Doubt', 'Era', 'Month', 'Unit', 'Stage'].includes(found.meaning.kind) || word === 'h') return false;
    }
    return this.#add(found.meaning, found.text, found.end - this.#at);
  }

  #mark(): boolean {
    const mark = this.#match(MARK)![0];
    const kind = KIND_OF_MARK.get(mark);
    if (!kind) return false;
    const isSpaced = kind === 'Dash' && (this.text[this.#at - 1] === ' ' || this.text[this.#at + mark.length] === ' ');
    return this.#add({ kind } as Meaning, isSpaced ? ` ${mark} ` : mark, mark.length);
  }
}

/** Spellings that are put into a plainer one before they are cut up. The hint spares most texts the pattern. */
const REWRITINGS: [hint: string, pattern: RegExp, plainer: string][] = [
  // Digits that a cataloguer supplied: `[19]23`, `19[23]`.
  ['[', /\[(\d\d)\](?=\d\d\b|--)|(?<=\b\d\d|\b\d{3})\[(\d\d?)\]/g, '$1$2'],
  ['--', /(\d)--(?=\d{4}\b)(?<!-\d+--)(?<=\d{4}--)/g, '$1–'],
  // An unknown start, and not a doubtful year before Christ.
  ['?-', /^\?-((?:1\d|20)\d\d)$/g, 'until $1'],
  [' (', /^(\d{3,4}) \((before|after)\)$/g, '$2 $1'],
  // A library's dates of a set that is not yet complete: `<1975-1980>`.
  ['<', /<(\d[^<>]*)>/g, '[$1]'],
  // The French museums' catalog Joconde puts the qualifier last, and has a word for the turn of a century.
  ['entre', /^(\d{3,4}) entre ?[;,] ?(\d{3,4}) et$/g, 'entre $1 et $2'],
  [' a', /^(\d{3,4}) (avant|apres)$/g, '$2 $1'],
  ['limite', /^limite (\d\d?e siecle) (\d\d?e siecle)$/g, 'fin $1 - debut $2'],
];

/** Undefined if the text has a sign or a number that no date has. */
export function scanDate(typed: string, order: DateOrder): Piece[] | undefined {
  let text = plainLetters(typed).trim().replace(/\s+/g, ' ');
  for (const [hint, pattern, plainer] of REWRITINGS) if (text.includes(hint)) text = text.replace(pattern, plainer);
  return new DateScanner(text, order).scan();
}
