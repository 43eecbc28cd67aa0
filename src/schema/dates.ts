import { type DateFields, endOf, exists, indexOfName, MONTHS, startOf, WEEKDAYS } from './calendar.js';
import type { SchemaDefinition } from './schema.js';

export type DateOrder = SchemaDefinition['dateOrder'];

export interface ParsedDate {
  /** The first and the last second. */
  readonly low: number;
  readonly high: number;
  /** Absent for what a date format cannot spell: a range, a decade, an estimate. */
  readonly fields?: DateFields;
}

/** No date is longer, and the bound keeps the patterns below quick on any value. */
const LONGEST = 100;

/** Whether the text says that there is no date, as catalogs and cameras do. */
export function isUndated(text: string): boolean {
  return /^\[?(?:n\. ?d\.?|n\/?d|s\. ?d\.?|no date|undated|(?:date )?(?:unknown|not known)|0000[-:]00[-:]00(?:[ T]00:00(?::00)?)?)\]?$/i.test(
    text.trim(),
  );
}

/** The interval that a date covers at the precision typed, or undefined when it is not a date. */
export function parseDate(typed: string, order: DateOrder): ParsedDate | undefined {
  if (typed.length > LONGEST) return undefined;
  const text = typed.trim().toLowerCase().replace(/\s+/g, ' ');
  const plain = period(text, order);
  if (plain) return plain;
  const bare = withoutDoubt(text);
  const date = period(bare, order) ?? range(bare, order);
  return date && { low: date.low, high: date.high };
}

/** `c. 1890`, `[1890?]`: an estimate stands for what it names, and no more. */
function withoutDoubt(text: string): string {
  return text
    .replace(/^\[(.*)\]$/, '$1')
    .replace(/^\??(?:(?:circa|ca?\.?|about|around|approx\.?|~) ?)?/, '')
    .replace(/ ?(?:\(\?\)|[?~])$/, '');
}

function covering(fields: DateFields): ParsedDate {
  return { low: startOf(fields), high: endOf(fields), fields };
}

function years(first: number, last: number): ParsedDate {
  return { low: startOf([first]), high: endOf([last]) };
}

/** One year, month, day, moment, decade or century. */
function period(text: string, order: DateOrder): ParsedDate | undefined {
  const fields = calendarDate(text, order) ?? dateAndTime(text, order);
  if (fields) return exists(fields) ? covering(fields) : undefined;
  const decade = /^(\d{2,3}0)['’]?s$/.exec(text);
  if (decade) return years(+decade[1]!, +decade[1]! + 9);
  const century = /^([1-9]\d?)(?:st|nd|rd|th)[ -]c(?:entury|\.)?$/.exec(text);
  if (century) return years(+century[1]! * 100 - 100, +century[1]! * 100 - 1);
  const era = /^(?:(\d{1,5}) ?(?:(b\.?c\.?(?:e\.?)?)|a\.?d\.?|c\.?e\.?)|a\.?d\.? ?(\d{1,4}))$/.exec(text);
  if (!era) return undefined;
  const year = era[2] ? -era[1]! : +(era[1] ?? era[3]!);
  return years(year, year);
}

function calendarDate(text: string, order: DateOrder): DateFields | undefined {
  // One or two digits alone are more often a year without its century than one of the first century.
  if (/^(?:\d{3,4}|-\d{1,5})$/.test(text)) return [+text];
  let match = /^(-?\d{4})([-/.:])(\d\d?)\2(\d\d?)$/.exec(text) ?? /^([12]\d{3})()(\d\d)(\d\d)$/.exec(text);
  if (match) return [+match[1]!, +match[3]!, +match[4]!];
  match = /^(-?\d{4})-(\d\d)$/.exec(text);
  if (match) return [+match[1]!, +match[2]!];
  match = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(text);
  if (match) return order === 'mdy' ? [+match[4]!, +match[1]!, +match[3]!] : [+match[4]!, +match[3]!, +match[1]!];
  match = /^(\d\d?)[-/](\d{4})$/.exec(text);
  if (match) return [+match[2]!, +match[1]!];
  return withMonthName(text);
}

/** `7 May 1839`, `Tuesday, May 7th, 1839`, `7-May-1839`, `1839 May 7`, `Sept. 1839`. */
function withMonthName(text: string): DateFields | undefined {
  const words = text.split(/[ ,./-]+(?:of )?/);
  if (indexOfName(WEEKDAYS, words[0]!) >= 0) words.shift();
  const at = words.findIndex((word) => indexOfName(MONTHS, word) >= 0);
  if (at < 0 || at > 1 || words.length > 3) return undefined;
  const month = indexOfName(MONTHS, words.splice(at, 1)[0]!) + 1;
  const isYear = (word = '') => /^\d{3,4}$/.test(word);
  // `May 1910-12` is a run of years, and not the twelfth.
  const [year, day] = at === 1 && isYear(words[0]) ? words : words.toReversed();
  if (!isYear(year)) return undefined;
  if (day === undefined) return [+year!, month];
  return /^\d\d?(?:st|nd|rd|th)?$/.test(day) ? [+year!, month, Number.parseInt(day, 10)] : undefined;
}

/** A zone is passed over: the date is what the clock showed where it was written down. */
function dateAndTime(text: string, order: DateOrder): DateFields | undefined {
  const match =
    /^(.+?)(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.?m\.?)?(?: ?(?:z|utc|gmt|[+-]\d\d(?::?\d\d)?))?$/.exec(
      text,
    );
  if (!match) return undefined;
  const [, day, hours, minutes, seconds, half] = match;
  const date = calendarDate(day!, order);
  if (date?.length !== 3 || (half && +hours! > 12)) return undefined;
  const hour = half ? (+hours! % 12) + (half === 'p' ? 12 : 0) : +hours!;
  return [...date, hour, +minutes!, ...(seconds ? [+seconds] : [])];
}

/** `1885/1895`, `1885–95`, `May 1839 to June 1840`. */
function range(text: string, order: DateOrder): ParsedDate | undefined {
  const short = /^(\d{4})( ?[-–—/] ?)(\d\d?)$/.exec(text);
  if (short) return shortRange(short[1]!, short[2]!, short[3]!);
  for (const mark of text.matchAll(/ ?(?:[-–—/]|\.\.| to ) ?/g)) {
    const [from, to] = [text.slice(0, mark.index), withoutDoubt(text.slice(mark.index + mark[0].length))];
    // In `500-400 BC` the era belongs to both years.
    const era = /^\d+$/.test(from) && /^\d+ ?b/.test(to) ? ' bc' : '';
    const [first, last] = [period(from + era, order), period(to, order)];
    if (first && last && first.low <= last.high) return { low: first.low, high: last.high };
  }
  return undefined;
}

/** The last year given by its last digits. `1905-06` never comes here, being June; `1905-6` could be either. */
function shortRange(first: string, mark: string, digits: string): ParsedDate | undefined {
  const last = +(first.slice(0, -digits.length) + digits);
  if (last > +first) return mark === '-' && digits.length === 1 ? undefined : years(+first, last);
  const month = [+first, +digits];
  return (mark === '-' || mark === '/') && exists(month) ? covering(month) : undefined;
}
