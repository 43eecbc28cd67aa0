import type { Point, Term } from '../../../grammar/dates/tree.js';

/** `1798–02` runs into the next century, but `1895–85` is more likely a slip than ninety years. */
const MOST_YEARS_OVER_A_CENTURY = 30;

const isBare = ({ short, year, month, unit, season }: Point) =>
  short !== undefined && [year, month, unit, season].every((field) => field === undefined);

/** `17th` beside `18th century`; but not `AD 79`. */
const countsAlike = (point: Point, other: Point) =>
  isBare(point) && (point.isOrdinal || !point.era) && other.unit !== undefined && other.year === undefined;

const isEmpty = (point: Point) => Object.keys(point).length === 0;

/** The year that ends in these digits, and is the next such after `first`. */
function yearEndingIn(digits: string, first: number): number | undefined {
  const step = 10 ** digits.length;
  const year = first - (first % step) + +digits;
  if (year > first) return year;
  return digits.length === 2 && year + step - first <= MOST_YEARS_OVER_A_CENTURY ? year + step : undefined;
}

/** `1839-5`, `1923-00` and EDTF's `1985-21` look like two years, and are one date. */
function asOneDate(year: number, { mark, point: { short } }: Term): Point | undefined {
  const number = +short!;
  if ((mark !== '-' && mark !== '/') || year - (year % 10 ** short!.length) + number > year) return undefined;
  if (number >= 1 && number <= 12) return { year, month: number };
  if (mark === '-' && number >= 21 && number <= 24) return { year, season: number - 21 };
  return mark === '-' && short === '00' && year % 100 < 90 ? { year } : undefined;
}

/** Says what a lone number means after a date that has its year. False where it cannot be told. */
function continueFrom(left: Term, right: Term): boolean {
  const { year, month, day, short, season, era } = left.point;
  const digits = right.point.short!;
  if (month !== undefined) {
    if (day === undefined && short === undefined) return false;
    // Until 1752 England's year began in March, so a day before that is written with two: `11 February 1731/32`.
    const isDual = right.mark === '/' && month <= 3 && day === undefined && yearEndingIn(digits, year!) === year! + 1;
    if (isDual) Object.assign(right, { link: 'or', point: { ...left.point, year: year! + 1 } });
    else right.point = { year, month, day: +digits };
    return isDual || (day !== undefined && right.mark !== '-') || left.begins === 'Year';
  }
  // `1905-6` could be June, unless it is an estimate.
  const isUnclear = right.mark === '-' && !left.isEstimate && !era && !right.point.era && season === undefined;
  if (right.link === 'comma' || (isUnclear && (digits.length === 1 || left.digits < 4))) return false;
  right.point = { year: yearEndingIn(digits, year!), era: right.point.era };
  return right.point.year !== undefined;
}

/** Gives a term what it shares with the one before: `1885–95`, `1960s-70s`, `1923 May-June`, `AD 14-37`. */
function fromLeft(left: Term, right: Term): boolean {
  const [given, point] = [left.point, right.point];
  if (right.link === 'comma' && given.month === undefined) return true;
  const isBC = given.era === 'bc' || point.era === 'bc' || given.year! < 0;
  // In `0014–37 AD` the 37 is a whole year.
  const isWhole = right.begins === 'Era' || (point.era !== undefined && given.year! < 100);
  if (isBare(point) && !point.isOrdinal && given.year !== undefined && !given.unit && !isBC && !isWhole) {
    if (!continueFrom(left, right)) return false;
    if (given.month !== undefined) right.begins = left.begins;
  } else if (point.unit === 'decade' && point.short && given.year !== undefined) {
    right.point = { unit: 'decade', year: yearEndingIn(point.short, given.year) };
  } else if (countsAlike(point, given)) point.unit = given.unit;
  else if (isBare(point) && given.month !== undefined && given.short !== undefined && !isWhole) {
    right.point = { ...point, year: given.year, month: given.month };
  } else if (point.year === undefined && (point.month ?? point.season) !== undefined) {
    if (left.begins === 'Year') [point.year, right.begins] = [given.year, 'Year'];
  } else if (point.year !== undefined && point.short !== undefined) point.month ??= given.month;
  // In `A.H. 1012/February 1604` the calendar changes.
  const changes = given.era === 'hijri' && right.point.year! > given.year! + 100;
  if (left.begins === 'Era' && !right.point.era && !changes) [right.point.era, right.begins] = [given.era, 'Era'];
  return true;
}

/** Gives a term what it shares with the one after: `7-9 May 1923`, `17th-18th century`, `500-400 BC`. */
function fromRight(left: Term, right: Term): void {
  const [point, given] = [left.point, right.point];
  const [part] = right.parts;
  if (isEmpty(point) && left.parts.length > 0) left.point = { ...given };
  else if (isBare(point) && part && 'place' in part && left.parts.length === 0 && +point.short! < +part.place) {
    // `2nd-3rd quarter of the 18th century`
    [left.parts, left.point] = [[{ place: +point.short!, of: part.of }], { ...given }];
  } else if (countsAlike(point, given)) point.unit = given.unit;
  else if (isBare(point) && given.month !== undefined && (given.short ?? given.day) !== undefined && !point.era) {
    [point.year, point.month] = [given.year, given.month];
  } else if (point.year === undefined && (point.month ?? point.season) !== undefined) point.year = given.year;
  if (right.link !== 'comma' && (right.begins !== 'Era' || isBare(left.point)) && !(left.point.year! < 0))
    left.point.era ??= given.era;
}

/** Fills in what the terms of a run leave to one another. Undefined where that cannot be done. */
export function completed(terms: readonly Term[]): Term[] | undefined {
  const done: Term[] = [];
  for (const term of terms) {
    const left = done.at(-1);
    const year = left && Object.keys(left.point).length === 1 ? left.point.year : undefined;
    const isShort = isBare(term.point) && Object.keys(term.point).length === 1 && term.parts.length === 0;
    const one = year! >= 0 && left!.digits === 4 && isShort && !term.isEstimate ? asOneDate(year!, term) : undefined;
    // It is not sure enough to be shown in a format.
    if (one) Object.assign(left!, { point: one, isEstimate: true });
    else if (left && !fromLeft(left, term)) return undefined;
    // `Winter 1923-24` is one winter.
    else if (left?.point.season === 3 && term.link === 'range' && isYearAfter(left.point, term.point)) continue;
    else done.push(term);
  }
  for (let at = done.length - 1; at > 0; at--) fromRight(done[at - 1]!, done[at]!);
  return done;
}

function isYearAfter(first: Point, { year, month, season, unit }: Point): boolean {
  return year === first.year! + 1 && (month ?? season ?? unit) === undefined;
}
