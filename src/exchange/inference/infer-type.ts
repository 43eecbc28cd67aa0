import { quoted } from '../../base/text.js';
import { parseDate } from '../../schema/dates.js';
import { LAST_LIKELY_YEAR } from '../counted-dates.js';
import type { ColumnType } from '../import-options.js';
import type { Column } from '../incoming.js';
import { hasRecurring, listSeparator } from './lists.js';
import { type Misfits, nearlyAllFit } from './misfits.js';
import { meaningOf } from './names.js';
import type { Profile } from './profile.js';
import type { ColumnSurvey } from './survey.js';
import type { Tally } from './tally.js';

export interface InferredType {
  readonly type: ColumnType | 'group';
  readonly format?: string | undefined;
  /** Something that the owner should know, given the attribute's name. */
  readonly remark?: (name: string) => string;
}

const WITH_UNIT = /^(?:\p{Sc} ?-?\d[\d.,\s]*|-?\d[\d.,\s]*(?:\p{Sc}|%|[mck]?m|[mk]?g|in\.?|ft|lbs?|EUR|USD|GBP))$/u;
/** A spreadsheet's counts of days for the years 1927 to 2064. */
const SERIALS = { from: 10_000, to: 60_000 };

/** Text, though most of the column is of another type. */
function nearMiss(type: ColumnType, misfits: Tally): InferredType {
  const kind = type === 'date' ? 'dates' : 'numbers';
  const wayOut = (name: string) => `--type ${name}=${type} makes ${kind} of the others, and keeps these as typed.`;
  return { type: 'string', remark: (name) => `${name} is text, not ${kind}, because of ${misfits}. ${wayOut(name)}` };
}

/**
 * Whether odd values such as `12a` show that the others are identifiers too. A rare one does not among values that come
 * again and again, as identifiers would not.
 */
function showIdentifiers({ codes }: Misfits, { count, sample }: Profile): boolean {
  return codes.count > 0 && (codes.count * 100 > count || !hasRecurring(sample));
}

function numberVerdict(column: Column, profile: Profile, survey: ColumnSurvey): InferredType | undefined {
  const { numbers } = profile;
  if (!numbers) return undefined;
  const reading = numbers[survey.decimalMarkOf(column).mark];
  const { misfits, decimalCounts, hasExponents, hasFractions, zeroEnded } = reading;
  const meaning = meaningOf(column);
  const type = hasExponents || [...decimalCounts].some((count) => count > 0) ? 'real' : 'integer';
  const keptAsText = (why: string): InferredType => ({
    type: 'string',
    remark: (name) => `${name} is text, ${why}. For numbers, use --type ${name}=${type}.`,
  });
  if (misfits.count > 0) {
    if (profile.sample.length > 0 && profile.sample.every((text) => WITH_UNIT.test(text))) {
      return { type: 'string', remark: (name) => `${name} is text, not numbers, because of the unit in ${misfits}.` };
    }
    const fitting = profile.count - misfits.count;
    if (meaning === 'code' || fitting <= misfits.weight) return undefined;
    const isExpected = meaning === 'quantity' || meaning === 'date';
    // A book may be called 1984.
    if (meaning === 'title' || meaning === 'person') return undefined;
    if (misfits.hasSureCodes) return isExpected ? nearMiss(type, misfits) : undefined;
    if (!isExpected && showIdentifiers(misfits, profile)) return nearMiss(type, misfits.codes);
    if (!nearlyAllFit(fitting, misfits.weight, isExpected)) return nearMiss(type, misfits);
  }
  if (column.declared.texts && !column.declared.numbers) return keptAsText('as its numbers are in quotes');
  const isFixed = decimalCounts.size === 1 && !hasExponents;
  if (!column.declared.numbers) {
    // Under such headings, 123,456 is two numbers or years, and 13.14 a code.
    const isList = reading.respelt.count > 0 && (meaning === 'code' || meaning === 'date');
    const isCode = meaning === 'code' && (hasFractions || hasExponents);
    if (isList) return keptAsText(`to keep the spelling of ${reading.respelt}`);
    if (isCode || reading.tooLong.count > 0) return { type: 'string' };
    const isMoney = [...decimalCounts].every((count) => count === 0 || count === 2);
    const isAmount =
      meaning === 'quantity' || (!reading.hasYearAndCount && (isFixed || isMoney || reading.respelt.count > 0));
    if (!isAmount && (zeroEnded.count > 0 || reading.hasYearAndCount)) {
      return keptAsText(`to keep the spelling of ${zeroEnded.count > 0 ? zeroEnded : reading.respelt}`);
    }
  }
  const { least, greatest } = numbers;
  const mayCountDays = least > LAST_LIKELY_YEAR && greatest >= SERIALS.from && greatest <= SERIALS.to;
  if (type === 'integer' && meaning === 'date' && mayCountDays) {
    return {
      type,
      remark: (name) => `${name} may be a spreadsheet's dates, as counts of days. If so, use --type ${name}=date.`,
    };
  }
  if (type === 'integer' || hasExponents) return { type };
  // Programs that know only one kind of number write 1913.0.
  if (!hasFractions && [...decimalCounts].every((count) => count < 2)) {
    // The next height may well be 12.5, which must not be shown as 12.
    return meaning === 'quantity' ? { type } : { type, format: '%.0f' };
  }
  const [decimals] = decimalCounts;
  return { type, format: isFixed && (zeroEnded.count > 0 || !hasFractions) ? `%.${decimals}f` : undefined };
}

function dateVerdict(column: Column, profile: Profile, isEdtf: boolean): InferredType | undefined {
  const { dates } = profile;
  const meaning = isEdtf ? 'date' : meaningOf(column);
  if (!dates || meaning === 'code') return undefined;
  const { misfits, shortYears, dayFirst, monthFirst, doubtful, figures, sureCount, oddCount } = dates;
  const isSaid = meaning === 'date';
  const fitting = profile.count - misfits.placeholders - oddCount;
  const isNearlyAll = nearlyAllFit(fitting, oddCount, isSaid);
  if (!isNearlyAll && shortYears.count > 0 && nearlyAllFit(fitting + shortYears.count, misfits.weight, isSaid)) {
    const wayOut = `Say where the years begin, as in --years-from ${new Date().getFullYear() - 95}.`;
    return {
      type: 'string',
      remark: (name) => `${name} is text, not dates: the century of ${shortYears} is unknown. ${wayOut}`,
    };
  }
  const evidence = sureCount + (figures.count && dates.undated.count) + (isSaid ? doubtful.count : 0);
  if (evidence === 0 || (!isSaid && doubtful.count > sureCount)) return undefined;
  // Titles and credit lines have years in them, and a price or a width can look like one.
  if (!isSaid && dates.wordedCount * 2 >= sureCount + figures.count) return undefined;
  if (meaning === 'quantity' && sureCount <= figures.count + doubtful.count) return undefined;
  if (meaning === 'title' && misfits.count + dates.wordedCount > 0) return undefined;
  const [fewer = 0, more = 0] = [dayFirst.count, monthFirst.count].sort((a, b) => a - b);
  if (fewer > 0 && !nearlyAllFit(more, fewer, false)) {
    const clash = `the day is first in ${dayFirst}, but the month in ${monthFirst}`;
    return {
      type: 'string',
      remark: (name) => `${name} is text, not dates: ${clash}. Mend one kind, and import again.`,
    };
  }
  const mayBeCodes = !isSaid && (misfits.hasSureCodes || showIdentifiers(misfits, profile));
  if (isNearlyAll && !mayBeCodes) return { type: 'date' };
  return sureCount > 0 && fitting > oddCount ? nearMiss('date', misfits.count > 0 ? misfits : shortYears) : undefined;
}

/** Text, with the reason where the heading and the years in it would make its owner expect dates. */
function textVerdict(column: Column, { sample }: Profile): InferredType {
  const withYears = meaningOf(column) === 'date' ? sample.filter((text) => /\b(?:1\d|20)\d\d\b/.test(text)) : [];
  const unread = withYears.find((text) => !parseDate(text, 'mdy') && !parseDate(text, 'dmy'));
  if (unread === undefined || withYears.length * 2 < sample.length) return { type: 'string' };
  const why = `${quoted(unread)} is not spelt like 1839-05-07, 7 May 1839 or c. 1890`;
  const wayOut = (name: string) => `--type ${name}=date keeps such values as typed.`;
  return { type: 'string', remark: (name) => `${name} is text, not dates: ${why}. ${wayOut(name)}` };
}

/** The type that nearly all values of a column have, with nothing lost. */
export function inferType(column: Column, survey: ColumnSurvey): InferredType {
  const chosen = survey.flags.type(column) ?? column.declared.type;
  const profile = survey.profileOf(column);
  if (chosen || profile.count === 0) return { type: chosen ?? 'string' };
  if (profile.pictureCount >= profile.count * 0.8 && !listSeparator(profile.sample)) return { type: 'image' };
  const asNumbers = numberVerdict(column, profile, survey);
  if (asNumbers && profile.numbers?.misfitCount === 0) return asNumbers;
  const asDates = dateVerdict(column, profile, survey.flags.isEdtf(column));
  const isNumeric = asNumbers && asNumbers.type !== 'string';
  const fitsDatesBetter =
    asDates?.type === 'date' && profile.dates!.misfits.count < (profile.numbers?.misfitCount ?? 0);
  if (isNumeric && !fitsDatesBetter) return asNumbers;
  return asDates ?? asNumbers ?? textVerdict(column, profile);
}
