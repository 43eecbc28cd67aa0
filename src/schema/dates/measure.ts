import type { Part, Point, Term } from '../../../grammar/dates/tree.js';
import { endOf, exists, SECONDS_A_DAY, startOf } from '../calendar.js';
import { covering, type ParsedDate, years } from './parsed-date.js';

/** The stages overlap, since cataloguers do not agree on where one ends. */
const STAGES = { early: [0, 0.4], middle: [0.3, 0.7], late: [0.6, 1] } as const;
const YEARS_IN = { decade: 10, century: 100, millennium: 1000 };
const HIJRI_EPOCH = startOf([622, 7, 19]);
const HIJRI_YEAR = 354 + 11 / 30;

/** A period as so many years, months or days, of which a part takes some. */
interface Stretch {
  readonly count: number;
  /** The first second of one of them, from 0. */
  readonly start: (index: number) => number;
}

const ofYears = (first: number, count: number): Stretch => ({ count, start: (index) => startOf([first + index]) });

function ofHijriYears(first: number, count: number): Stretch {
  return { count, start: (index) => HIJRI_EPOCH + Math.round((first + index - 1) * HIJRI_YEAR) * SECONDS_A_DAY };
}

function share(part: Part): readonly [number, number] | undefined {
  if ('stage' in part) return STAGES[part.stage];
  const place = part.place === 'last' ? part.of : part.place;
  return place >= 1 && place <= part.of ? [(place - 1) / part.of, place / part.of] : undefined;
}

/** A decade, a century or a millennium. */
function longPeriod({ year, short, unit, era }: Point, parts: readonly Part[]): Stretch | undefined {
  const length = YEARS_IN[unit!];
  const make = era === 'hijri' ? ofHijriYears : ofYears;
  if (year === undefined) {
    const count = Number(short);
    if (!count || unit === 'decade') return undefined;
    return make(era === 'bc' ? -count * length : (count - 1) * length, length);
  }
  if (short !== undefined || year % length !== 0) return undefined;
  if (unit === 'decade' && parts.length > 0 && year % 100 === 0 && year < 2000 && era !== 'bc') {
    // `late 1800s` is said of the century. Of the 1900s it is said of both.
    return year === 1900 && share(parts.at(-1)!)?.[0] !== 0 ? undefined : make(year, 100);
  }
  if (era !== 'bc') return make(year, length);
  const count = year % 100 === 0 ? Math.max(length, 100) : length;
  return make(1 - year - count, count);
}

function withParts(whole: Stretch, parts: readonly Part[]): ParsedDate | undefined {
  let [from, to] = [0, whole.count];
  for (const part of parts.toReversed()) {
    const ends = share(part);
    if (!ends) return undefined;
    [from, to] = [from + Math.round((to - from) * ends[0]), from + Math.round((to - from) * ends[1])];
  }
  return from < to ? { low: whole.start(from), high: whole.start(to) - 1 } : undefined;
}

/** What one completed term covers, leaving its limit aside. */
export function measure({ point, parts }: Term): ParsedDate | undefined {
  const { month, season, time, era, unit } = point;
  if (unit) {
    const whole = (month ?? season ?? time) === undefined ? longPeriod(point, parts) : undefined;
    return whole && withParts(whole, parts);
  }
  // With an era, even one digit is a year: `79 AD`, `March 44 BC`.
  const isShortYear = point.year === undefined && era !== undefined && !point.isOrdinal;
  const typed = isShortYear ? Number(point.short) : point.year;
  if (typed === undefined || Number.isNaN(typed) || (era && typed < 0)) return undefined;
  const day = point.day ?? (isShortYear || point.short === undefined ? undefined : +point.short);
  if ((day !== undefined && month === undefined) || (time && day === undefined)) return undefined;
  if (era === 'hijri') return (month ?? season) === undefined ? withParts(ofHijriYears(typed, 1), []) : undefined;

  const year = era === 'bc' ? -typed : typed;
  const ofMonths = (first: number, count: number): Stretch => ({ count, start: (at) => startOf([year, first + at]) });
  if (season !== undefined) return month === undefined ? withParts(ofMonths(season * 3 + 3, 3), parts) : undefined;
  const fields = [year, month, day, ...(time ?? [])].filter((field) => field !== undefined);
  if (fields.some(Number.isNaN) || !exists(fields)) return undefined;
  if (parts.length === 0) return era && fields.length === 1 ? years(year) : covering(fields);
  if (month === undefined) return withParts(ofMonths(1, 12), parts);
  const count = (endOf(fields) + 1 - startOf(fields)) / SECONDS_A_DAY;
  return day === undefined ? withParts({ count, start: (at) => startOf([year, month, 1 + at]) }, parts) : undefined;
}
