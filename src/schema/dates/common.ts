import type { DateOrder } from '../../../grammar/dates/tree.js';
import { type DateFields, exists, indexOfName, MONTHS } from '../calendar.js';
import { covering, type ParsedDate, years } from './parsed-date.js';

const YEARS = /^(\??(?:circa |ca?\.? ?)?)([12]\d{3})(?:(s)|([-–/])(\d{4}|\d\d?))?(\??)$/;
const LABELLED =
  /^(?:([^,]+), )?\??((?:(?:re)?(?:printed|cast|made|worked|constructed)|published|exhibited|engraved|dated) )?([^,]+)$/;
const END_OF_2099 = years(2099).high;
const ISO = /^([12]\d{3})([-:])(\d\d)\2(\d\d)(?:[t ](\d\d):(\d\d)(?::(\d\d)(?:\.\d+)?)?(?:z|[+-]\d\d:\d\d)?)?$/;

function someYears(text: string): ParsedDate | undefined {
  const match = YEARS.exec(text);
  if (!match) return undefined;
  // Taking the groups by number spares an iterator, which is much of the time until V8 has optimized this.
  const { 1: before, 2: digits = '', 3: decade, 4: mark, 5: end, 6: after } = match;
  const first = +digits;
  if (decade) return first % 10 === 0 ? years(first, first + 9) : undefined;
  if (!end) return before || after ? years(first) : covering([first]);
  if (mark === '-' && end.length < 4 && (end.length === 1 || +end <= 12)) {
    return before || after || end.length === 1 || +end === 0 ? undefined : covering([first, +end]);
  }
  const last = +(digits.slice(0, -end.length) + end);
  return last > first ? years(first, last) : undefined;
}

/** `exhibited 1843`; `1934, printed 1976`. */
function labelledYears(text: string): ParsedDate | undefined {
  const [, own, label, rest] = LABELLED.exec(text) ?? [];
  if (!rest || !(own || label)) return undefined;
  const dates = (own ? [own, rest] : [rest]).map(someYears);
  if (!dates.every((date) => date && date.high < END_OF_2099 && date.fields?.length !== 2)) return undefined;
  const [first, last] = [dates[0]!, dates.at(-1)!];
  if (own && first.high >= last.low) return undefined;
  const several = dates.map((date) => ({ low: date!.low, high: date!.high }));
  const date = own ? { low: first.low, high: last.high, several } : several[0]!;
  return label ? Object.assign(date, { hasWords: true as const }) : date;
}

function fieldsOf(text: string, order: DateOrder): DateFields | undefined {
  if (/^\d{3,4}$/.test(text)) return [+text];
  let match = ISO.exec(text);
  if (match) return [match[1], ...match.slice(3)].filter(Boolean).map(Number);
  match = /^(\d\d?)([-/.])(\d\d?)\2(\d{4})$/.exec(text);
  if (match) return order === 'mdy' ? [+match[4]!, +match[1]!, +match[3]!] : [+match[4]!, +match[3]!, +match[1]!];
  match = /^(?:(\d\d?) )?([a-z]{3,9})(?: (\d\d?),)? (\d{4})$/.exec(text);
  if (!match || (match[1] && match[3])) return undefined;
  const day = match[1] ?? match[3];
  return [+match[4]!, indexOfName(MONTHS, match[2]!) + 1, ...(day ? [+day] : [])];
}

/**
 * The spellings that most dates have, read without loading the grammar. Undefined for any other text, be it a date or
 * not. A test holds that the grammar gives the same.
 */
export function commonDate(typed: string, order: DateOrder): ParsedDate | undefined {
  const text = typed.toLowerCase();
  const date = someYears(text);
  if (date) return date;
  const fields = fieldsOf(text, order);
  return fields && exists(fields) ? covering(fields) : labelledYears(text);
}
