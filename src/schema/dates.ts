import { monthNamed, plainLetters } from '../../grammar/dates/months.js';
import type { DateOrder } from '../../grammar/dates/tree.js';
import { type DateFields, indexOfName, MONTHS, WEEKDAYS } from './calendar.js';
import { readByGrammar } from './dates/by-grammar.lazy.js';
import { commonDate } from './dates/common.js';
import type { ParsedDate } from './dates/parsed-date.js';

export type { DateOrder, ParsedDate };

/** No date is longer, and the bound keeps reading quick on any value. */
const LONGEST = 200;

const UNDATED = new RegExp(
  `^[[(]?(?:${[
    'n\\. ?d|n/?d|s\\. ?[daf]|o\\. ?[jd]|z\\. ?[jd]|no date|undated|not dated|xxxx|uuuu',
    '(?:date )?(?:unknown|not known)|unknown date|date of \\w+ not identified',
    'sans date|non daté|ohne (?:datum|jahr)|undatiert|sin fecha|senza data|zonder (?:datum|jaar)|ongedateerd|sem data',
    '0000[-:]00[-:]00(?:[ T]00:00(?::00)?)?',
  ].join('|')})\\.?[\\])]?$`,
  'i',
);

/** Whether the text says that there is no date, as catalogs and cameras do. */
export function isUndated(text: string): boolean {
  return UNDATED.test(text.trim());
}

/** What a date covers at the precision typed, or undefined when it is not a date. */
export function parseDate(text: string, order: DateOrder): ParsedDate | undefined {
  if (text.length > LONGEST) return undefined;
  return commonDate(text, order) ?? (mayBeDate(text) ? readByGrammar(text, order) : undefined);
}

/** Spares most words, codes and small numbers the loading of the grammar. */
function mayBeDate(text: string): boolean {
  if (/^\d\d?$|^\d+\.\d+$|^[abd-oq-xz]\d+$/i.test(text) || isUndated(text)) return false;
  return /[\d０-９]|\bm[cdm][cdlmxvi]{2}|cent|mill?[eé]n|si[eè]cle|sigl|s[eé]c|eeuw|jahr|\b(?:jh|jt|[cs]\b)/i.test(
    text,
  );
}

/** The fields of a date that a format can spell. Most dates among words are seen to have none without the grammar. */
export function dateFields(text: string, order: DateOrder): DateFields | undefined {
  const common = text.length > LONGEST ? undefined : commonDate(text, order);
  if (common) return common.fields;
  const letters = plainLetters(text);
  const words = letters.match(/[a-z]{3,}/g) ?? [];
  const mayHaveFields = words.length === 0 || MONTH_IN_FIGURES.test(letters) || words.some(isOfCalendar);
  return mayHaveFields ? parseDate(text, order)?.fields : undefined;
}

const MONTH_IN_FIGURES = /\d{8}|(?<![\d–])\d\d?(?!\d)|-(?:xx|uu|\?\?)/;

const isOfCalendar = (word: string) => monthNamed(word) !== undefined || /^[mdclxvi]+$/.test(word);

const PLAIN_WORDS =
  /^(?:circa|ca?|about|around|approx|to|of|at|century|s|(?:st|nd|rd|th)t?|[abcdemptz]|bce?|ad|ce|(?:[ap]?m)?(?:z|utc|gmt)?)$/;

/**
 * As `parseDate`, for a term that names no attribute. `"after 1945"` and `"summer 1914"` are then phrases, so this
 * takes only one closed date in figures and plain English.
 */
export function parsePlainDate(text: string, order: DateOrder): ParsedDate | undefined {
  const isName = (word: string) => indexOfName(MONTHS, word) >= 0 || indexOfName(WEEKDAYS, word) >= 0;
  // A mark of doubt may touch the next word: `cMay 1923`.
  const isPlain = (word: string) =>
    [word, word.replace(/^(?:circa|ca?)/, ''), word.replace(/^c/, '')].some(
      (one) => PLAIN_WORDS.test(one) || isName(one),
    );
  if (!/\d/.test(text) || !(text.toLowerCase().match(/[a-z]+/g) ?? []).every(isPlain)) return undefined;
  const date = parseDate(text, order);
  return date && !date.several && !date.hasWords && Number.isFinite(date.high - date.low) ? date : undefined;
}
