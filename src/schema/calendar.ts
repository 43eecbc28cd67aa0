export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');
export const SECONDS_A_DAY = 86_400;
/** The calendar repeats after 400 years, which have this many seconds. */
const CYCLE = 146_097 * SECONDS_A_DAY;

/** From the start of the year 1. */
const DAYS_BEFORE_1970 = 719_162;

/** A year, then as many of month, day, hour, minute and second as are known. */
export type DateFields = readonly number[];

/** The place of a name, or of three or more of its first letters, in a list; -1 if it is not there. */
export function indexOfName(names: readonly string[], lowerCase: string): number {
  return lowerCase.length < 3 ? -1 : names.findIndex((name) => name.toLowerCase().startsWith(lowerCase));
}

/** Seconds from the start of 1970 to the start of a date, in the Gregorian calendar and no time zone. */
export function startOf([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: DateFields): number {
  // Date.UTC takes the years 0 to 99 for 1900 to 1999, and ends at 275,760.
  const cycles = 5 - Math.floor(year / 400);
  return Date.UTC(year + 400 * cycles, month - 1, day, hour, minute, second) / 1000 - cycles * CYCLE;
}

/** As `startOf([year])`, and several times quicker. */
export function startOfYear(year: number): number {
  const past = year - 1;
  const days = past * 365 + Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return (days - DAYS_BEFORE_1970) * SECONDS_A_DAY;
}

/** The last second of a date. */
export function endOf(fields: DateFields): number {
  return startOf(fields.with(-1, fields.at(-1)! + 1)) - 1;
}

/** False for 30 February, a month 13 or an hour 24. */
export function exists([year = 0, month = 1, day = 1, hour = 0, minute = 0, second = 0]: DateFields): boolean {
  if (month < 1 || month > 12 || day < 1 || hour > 23 || minute > 59 || second > 59) return false;
  return day <= 28 || startOf([year, month, day]) < startOf([year, month + 1]);
}

/** The year, month and day in which a second lies. */
export function dayOf(seconds: number): [year: number, month: number, day: number] {
  const cycles = Math.floor(seconds / CYCLE);
  const date = new Date((seconds - cycles * CYCLE) * 1000);
  return [date.getUTCFullYear() + 400 * cycles, date.getUTCMonth() + 1, date.getUTCDate()];
}

/** `2026-05-01T14:03:22`, by the local clock. */
export function localTime(moment: Date): string {
  return new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000).toISOString().slice(0, 19);
}

/** `1839-05-07`, `-0450-01-01`. */
export function isoDay(seconds: number): string {
  const [year, month, day] = dayOf(seconds);
  const padded = (number: number, width: number) => String(number).padStart(width, '0');
  const sign = year < 0 ? '-' : year > 9999 ? '+' : '';
  return `${sign}${padded(Math.abs(year), year < -9999 || year > 9999 ? 6 : 4)}-${padded(month, 2)}-${padded(day, 2)}`;
}
