import { format, getFormatDateInfo, isDateFormat, isValidFormat } from 'numfmt';
import { dateOfSerial } from '../../counted-dates.js';

/** Gives the text of a number as a workbook stores it. */
export type NumberReader = (stored: string) => string;

/** How the cells of one style are read. */
export interface NumberStyle {
  readonly read: NumberReader;
  /** `code`: the format puts marks or letters among the digits, as in `1999.07` for 199907. */
  readonly kind: 'number' | 'code' | 'date' | 'time';
}

const BUILT_IN: Readonly<Record<number, string>> = {
  2: '0.00',
  17: 'mmm-yy',
  22: 'yyyy-mm-dd h:mm',
  45: 'mm:ss',
  46: '[h]:mm:ss',
  47: 'mm:ss.0',
};

/** The formats that workbooks name by number alone, as far as they change what a number means or how it is spelt. */
export function builtInFormat(id: number): string {
  if (BUILT_IN[id]) return BUILT_IN[id];
  if ([18, 19, 20, 21, 32, 33].includes(id)) return 'h:mm';
  return (id >= 14 && id <= 16) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'yyyy-mm-dd' : 'General';
}

const DAYS_FROM_1900_TO_1904 = 1462;
/** Under a format that shows only a time, a number up to this is a length of time, and a greater one a moment. */
const LONGEST_DURATION_DAYS = 366;
const CURRENCY = /\p{Sc}|\b(?:EUR|USD|GBP|CHF|[ACN][AUZ]D|[DNS][EKO]K|PLN|CZK|HUF|JPY|kr|Fr|DM|R)\b\.?(?!-)/u;

/** How a workbook counts its days. */
export interface Calendar {
  readonly from1904: boolean;
  /** The program that saved it. */
  readonly application: string;
}

/** Excel counts a 29 February 1900 that never was, and has no earlier years. Others follow it back in time, or do not. */
function trueSerial(serial: number, { from1904, application }: Calendar): number {
  if (from1904) return serial + DAYS_FROM_1900_TO_1904;
  const countsLeapDay = serial < 0 ? /gnumeric/i.test(application) : !/(?:libre|open)office/i.test(application);
  return serial < 60 && countsLeapDay ? serial + 1 : serial;
}

/** A spreadsheet shows 15 digits; what a double has beyond them is the noise of its arithmetic. */
function plainNumber(stored: string): string {
  return /^-?\d+$/.test(stored) ? stored : String(Number(Number(stored).toPrecision(15)));
}

export const PLAIN: NumberStyle = { read: plainNumber, kind: 'number' };

/** The part of a format that is for positive numbers, without colours and spacing, and with `'` for each literal text. */
function skeletonOf(pattern: string): string {
  return pattern
    .replace(/"[^"]*"|\\.|[_*].|\[(?![hms]+\])[^\]]*\]/gi, (part) => ('"\\'.includes(part[0]!) ? "'" : ''))
    .split(';')[0]!
    .trim();
}

function momentReader(pattern: string, calendar: Calendar): NumberReader {
  const shown = getFormatDateInfo(pattern);
  return (stored) => {
    const serial = Number(stored);
    // A formula that copies an empty cell gives 0, which is no date.
    const date = serial !== 0 && dateOfSerial(trueSerial(serial, calendar));
    if (!date) return plainNumber(stored);
    // Typing "May 1923" stores its first day, and only the format remembers that no day was meant.
    return shown.day ? date : date.replace(shown.month ? /-01$/ : /-01-01$/, '');
  };
}

function timeReader(skeleton: string, calendar: Calendar): NumberReader {
  const asMoment = momentReader('yyyy-mm-dd', calendar);
  const isElapsed = skeleton.includes('[');
  const fraction = /\.0+/.exec(skeleton)?.[0] ?? '';
  const minutes = /h/i.test(skeleton) ? undefined : /m+/i.exec(skeleton)?.[0].toLowerCase();
  return (stored) => {
    const days = Math.abs(Number(stored));
    if (!isElapsed && (days > LONGEST_DURATION_DAYS || Number(stored) < 0)) return asMoment(stored);
    const sign = Number(stored) < 0 ? '-' : '';
    if (minutes && (isElapsed || days < 1 / 24)) return sign + format(`[${minutes}]:ss${fraction}`, days);
    // Without its seconds, an hour among minutes would read as a minute.
    const full = format(`[hh]:mm:ss${fraction}`, days);
    return sign + (minutes ? full : full.replace(/:00$/, ''));
  };
}

/** Zeros, as in `007` and `12.50`, are part of the value. */
function paddedReader(digits: string): NumberReader {
  return (stored) => {
    const plain = plainNumber(stored);
    const shown = format(digits, Number(stored));
    return Number(shown) === Number(plain) && plain.length < 16 ? shown : plain;
  };
}

/** Whether a format spells an identifier, such as `INV-0042` or `555-0100`, and not an amount with its unit. */
function spellsCode(pattern: string, skeleton: string): boolean {
  if (/[%,.?@]|e[-+]|general|^[^0#]*$/i.test(skeleton) || CURRENCY.test(pattern.replace(/\[\$-[^\]]*\]/g, '')))
    return false;
  const marksThousands = /^(?:#+[' ])+##0/.test(skeleton);
  return !marksThousands && /[^0#+][0#]|^00.*[^0#]$/.test(skeleton);
}

/** How to read the cells of this format. No value is rounded away. */
export function numberStyle(pattern: string, calendar: Calendar): NumberStyle {
  if (pattern === 'General' || !isValidFormat(pattern)) return PLAIN;
  const skeleton = skeletonOf(pattern);
  if (isDateFormat(pattern)) {
    const isTime = /[hs[]/i.test(skeleton) && !/[ydeg]/i.test(skeleton);
    return isTime
      ? { kind: 'time', read: timeReader(skeleton, calendar) }
      : { kind: 'date', read: momentReader(pattern, calendar) };
  }
  if (/^0+(?:\.0+)?$/.test(skeleton)) return { kind: 'number', read: paddedReader(skeleton) };
  if (!spellsCode(pattern, skeleton)) return PLAIN;
  return {
    kind: 'code',
    read: (stored) =>
      /^\d{1,15}(?:\.0*)?$/.test(stored) ? format(pattern, Number(stored)).trim() : plainNumber(stored),
  };
}
