import { format, getFormatDateInfo, isDateFormat, isValidFormat } from 'numfmt';
import { dateOfSerial } from '../counted-dates.js';

/** The formats that workbooks name by number alone, as far as they change what a number means or how it is spelt. */
export function builtInFormat(id: number): string {
  if (id === 2) return '0.00';
  if (id === 17) return 'mmm-yy';
  if (id === 22) return 'yyyy-mm-dd h:mm';
  if (id === 46) return '[h]:mm:ss';
  if ([18, 19, 20, 21, 32, 33, 45, 47].includes(id)) return 'h:mm';
  return (id >= 14 && id <= 16) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'yyyy-mm-dd' : 'General';
}

const DAYS_FROM_1900_TO_1904 = 1462;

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
export function plainNumber(stored: string): string {
  return /^-?\d+$/.test(stored) ? stored : String(Number(Number(stored).toPrecision(15)));
}

/** A function from a stored number to its text, for cells of this format. It never rounds a value away. */
export function numberReader(pattern: string, calendar: Calendar): (stored: string) => string {
  if (pattern === 'General' || !isValidFormat(pattern)) return plainNumber;
  if (isDateFormat(pattern)) {
    const shown = getFormatDateInfo(pattern);
    return (stored) => {
      const serial = Number(stored);
      if (serial >= 0 && !shown.year && !shown.day && !shown.month && (serial < 1 || pattern.includes('['))) {
        return format('[hh]:mm:ss', serial).replace(/:00$/, '');
      }
      // A formula that copies an empty cell gives 0, which is no date.
      const date = serial !== 0 && dateOfSerial(trueSerial(serial, calendar));
      if (!date) return plainNumber(stored);
      // Typing "May 1923" stores its first day, and only the format remembers that no day was meant.
      return shown.day ? date : date.replace(shown.month ? /-01$/ : /-01-01$/, '');
    };
  }
  // Padding, as in 007, 12.50 and 555-0100, is part of the value.
  if (!/^0[0\\-]*(?:\.0+)?$/.test(pattern)) return plainNumber;
  return (stored) => {
    const plain = plainNumber(stored);
    const shown = format(pattern, Number(stored));
    return Number(shown.replace(/(?<=\d)-/g, '')) === Number(plain) && plain.length < 16 ? shown : plain;
  };
}

/** XML cannot hold most control characters, so workbooks write them as `_x000B_`. */
export function unescapedText(text: string): string {
  const plain = text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(Number.parseInt(code, 16)));
  return plain.replace(/\r\n?/g, '\n').trim();
}

export function escapedText(text: string): string {
  return text
    .replace(
      /_(?=x[\da-f]{4})|[^\t\n -\ufffd]/gi,
      (found) => `_x${found.charCodeAt(0).toString(16).padStart(4, '0').toUpperCase()}_`,
    )
    .replace(/[&<>"]/g, (found) => `&#${found.charCodeAt(0)};`);
}
