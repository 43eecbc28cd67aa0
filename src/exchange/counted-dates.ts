/** The day that spreadsheets count for 1 January 1970. */
const SERIAL_OF_1970 = 25_569;

/** A number up to this one is taken for a year, even among counts of days, where it would be a day before 1906. */
export const LAST_LIKELY_YEAR = 2100;

/** Whether a number is too long for a year, and as a spreadsheet's count of days is one from 1927 on. */
export function isSurelySerial(text: string): boolean {
  return /^[1-9]\d{4}(?:\.\d+)?$/.test(text);
}

/** Seconds since 1970 as an ISO date in UTC, with as much of the time as is not zero. Undefined if it has no such year. */
export function dateOfSeconds(seconds: number): string | undefined {
  const date = new Date(Math.round(seconds) * 1000);
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return undefined;
  return date
    .toISOString()
    .slice(0, 19)
    .replace(/T00:00:00|:00$/, '')
    .replace('T', ' ');
}

/** The same for a spreadsheet's count of days since 30 December 1899. */
export function dateOfSerial(serial: number): string | undefined {
  return dateOfSeconds((serial - SERIAL_OF_1970) * 86_400);
}
