import type { Meaning } from './piece.js';
import type { DateOrder, Point } from './tree.js';

/** A spelling in figures that is read as one piece. `read` gets the pattern's groups, and may decline. */
interface Shape {
  readonly pattern: RegExp;
  readonly read: (groups: string[], order: DateOrder) => Meaning | undefined;
}

const ROMAN_DIGITS: Record<string, number> = { i: 1, v: 5, x: 10, l: 50, c: 100, d: 500, m: 1000 };
const ROMAN = /^m{0,2}(?:cm|cd|d?c{0,4})(?:xc|xl|l?x{0,4})(?:ix|iv|v?i{0,4})$/;

export function romanNumber(letters: string): number | undefined {
  if (!letters || !ROMAN.test(letters)) return undefined;
  const digits = Array.from(letters, (letter) => ROMAN_DIGITS[letter]!);
  return digits.reduce((sum, digit, at) => sum + (digit < (digits[at + 1] ?? 0) ? -digit : digit), 0);
}

const figures = (point: Point): Meaning => ({ kind: 'Figures', point });

/** Libraries write `00`, and EDTF `XX`, for a month or a day that is not known. */
function calendar(year: string, month: string, day = 'xx'): Meaning | undefined {
  const isUnknown = (digits: string) => /^(?:00|xx|uu|\?\?)$/.test(digits);
  if (!isUnknown(day)) return figures({ year: +year, month: +month, day: +day });
  if (!isUnknown(month)) return figures({ year: +year, month: +month });
  return figures({ year: +year || Number.NaN });
}

function withRomanMonth(year: string, letters: string, day?: string): Meaning | undefined {
  const month = romanNumber(letters);
  return month ? calendar(year, `${month}`, day) : undefined;
}

function time([hours, minutes, seconds, half]: string[]): Meaning | undefined {
  if (half && +hours! > 12) return undefined;
  const hour = half ? (+hours! % 12) + (half === 'p' ? 12 : 0) : +hours!;
  return { kind: 'Time', point: { time: [hour, +minutes!, ...(seconds ? [+seconds] : [])] } };
}

/** A zone is passed over: the date is what the clock showed where it was written down. */
export const TIME: Shape = {
  pattern:
    /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?(?: ?([ap])\.?m(?![a-y])(?:\.(?!\.(?!\.)))?)?(?: ?(?:z\b|utc|gmt|[+-]\d\d(?::?\d\d)?(?![\d:]|['’]?s\b|[-/.]\d\d?(?!\d))))?/y,
  read: time,
};

/** Taken only where it cannot be two years, as it is in `Winter 1905-06`. */
export const YEAR_AND_MONTH: Shape = {
  pattern: /(-?\d{4})-(0[1-9]|1[0-2]|xx|uu)(?![\da-z]| ?(?:[ab]\.? ?[cdh]|c\.?e)\b| ?bce)/y,
  read: ([year, month]) => calendar(year!, month!),
};

/** In the order in which they are tried. */
export const SHAPES: readonly Shape[] = [
  // The commonest, and cases of the last two. With them most catalogs never have the other patterns compiled.
  { pattern: /(\d{4})(?=$|[,;–)]| [a-hj-u(])/y, read: ([year]) => ({ kind: 'Year', point: { year: +year! } }) },
  { pattern: /(\d\d?)(?=$|, |[;)]| [a-hj-u(])/y, read: ([short]) => ({ kind: 'Short', point: { short } }) },
  {
    pattern: /(-?\d{4})([-/.:])(\d\d?|xx|uu|\?\?)\2(\d\d?|xx|uu|\?\?)(?!\d)/y,
    read: ([year, , month, day]) => calendar(year!, month!, day),
  },
  {
    pattern: /([12]\d{3})(\d\d)(\d\d)(?!\d)/y,
    read: ([year, month, day]) => figures({ year: +year!, month: +month!, day: +day! }),
  },
  {
    pattern: /(\d\d?)([-/.]|\. )(\d\d?)\2(\d{4})(?!\d)/y,
    read: ([first, , second, year], order) =>
      order === 'mdy' ? calendar(year!, first!, second) : calendar(year!, second!, first),
  },
  {
    pattern: /(\d\d?)[-/. ] ?([ivx]{1,4})[-/. ] ?(\d{4})(?!\d)/y,
    read: ([day, month, year]) => withRomanMonth(year!, month!, day),
  },
  {
    pattern: /(\d{4})[-/.] ?([ivx]{1,4})[-/.] ?(\d\d?)(?!\d)/y,
    read: ([year, month, day]) => withRomanMonth(year!, month!, day),
  },
  {
    pattern: /(\d{3,4}) ?[年년](?: ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?)?/y,
    read: ([year, month = 'xx', day]) => calendar(year!, month, day),
  },
  YEAR_AND_MONTH,
  { pattern: /(0?[1-9]|1[0-2])[-/](\d{4})(?!\d)/y, read: ([month, year]) => calendar(year!, month!) },
  {
    pattern: /(\d{2,3}0)(?:['’]?s|er|['’]er)(?![a-z\d])/y,
    read: ([year]) => figures({ year: +year!, unit: 'decade' }),
  },
  {
    pattern: /['’]?(\d0)(?:['’]?s|er)(?![a-z\d])/y,
    read: ([short]) => figures({ short, unit: 'decade' }),
  },
  {
    // `189-` and `189?` have lost a digit, but `850-` and `850?` are whole years.
    pattern:
      /(1\d\d|20\d)(?:[xu_](?![a-z\d])|\?(?! ?(?:[ab]\.? ?[cd]|c\.?e|[-–—/] ?\d{2,3}(?![-\d?xu])))|[-–](?![ ?]*[\da-z]))/y,
    read: ([digits]) => figures({ year: +digits! * 10, unit: 'decade' }),
  },
  { pattern: /(\d{3})[xu](?![a-z\d])/y, read: ([digits]) => figures({ year: +digits! * 10, unit: 'decade' }) },
  {
    pattern: /(\d\d)(?:xx|uu|--|––|__|\?\?)(?![a-z\d])/y,
    read: ([digits]) => figures({ year: +digits! * 100, unit: 'century' }),
  },
  {
    pattern: /([12])(?:xxx|uuu|---|\?\?\?)(?![a-z\d])/y,
    read: ([digit]) => figures({ year: +digit! * 1000, unit: 'millennium' }),
  },
  {
    pattern: /(\d{1,3}(?:,\d{3}){1,2})(?=(?:[-–][\d,]+)? ?b\.? ?c)/y,
    read: ([digits]) => ({ kind: 'Year', point: { year: +digits!.replaceAll(',', '') } }),
  },
  { pattern: /(-\d{1,5})(?!\d)/y, read: ([year]) => figures({ year: +year! }) },
  {
    pattern: /(\d\d?)(?:st|nd|rd|th|d|e|er|re|ere|eme|ieme|nde|de|ste|te|\.?[oa°])(?![a-z\d]|\.? ?[cdh]\b)/y,
    read: ([short]) => ({ kind: 'Short', point: { short, isOrdinal: true } }),
  },
  {
    pattern: /(\d\d?)(?:st|nd|rd|th)/y,
    read: ([short]) => ({ kind: 'Short', point: { short, isOrdinal: true } }),
  },
  // A decimal point or a second number after a dot makes a measure or an accession number.
  { pattern: /(\d\d?)(?!\.?\d)/y, read: ([short]) => ({ kind: 'Short', point: { short } }) },
  { pattern: /(\d{3,7})(?!\.?\d)/y, read: ([year]) => ({ kind: 'Year', point: { year: +year! } }) },
];

/** In `May-7-1839`, the figures are no month and year. */
export const DAY_AFTER_MONTH: Shape = {
  pattern: /(\d\d?)(?=[-/.]\d{3,4}(?!\d))/y,
  read: ([short]) => ({ kind: 'Short', point: { short } }),
};

/** EDTF's year of more than four digits. */
export const LONG_YEAR: Shape = {
  pattern: /y(-?[1-9]\d{4,8})(?!\d)/y,
  read: ([year]) => figures({ year: +year! }),
};
