import { quoted } from '../../base/text.js';
import { parseDate } from '../../schema/dates.js';
import { shellWord } from '../../system/shell-word.js';
import { LAST_LIKELY_YEAR } from '../counted-dates.js';
import type { ColumnType } from '../import-options.js';
import type { Column } from '../incoming.js';
import { meaningOf } from './names.js';
import { listSeparator, type Profile } from './profile.js';
import type { ColumnSurvey } from './survey.js';
import type { Tally } from './tally.js';

export interface InferredType {
  readonly type: ColumnType | 'group';
  readonly format?: string | undefined;
  /** Something that the owner should know, given the attribute's name. */
  readonly remark?: (name: string) => string;
}

const PLACEHOLDER = /^(?:n\/?a|nan|null|none|nil|unknown|tb[cd]|[-–—?./ ]+|\\N|#[A-Z/0!?]+)$/i;
const WITH_UNIT = /^(?:\p{Sc} ?-?\d[\d.,\s]*|-?\d[\d.,\s]*(?:\p{Sc}|%|[mck]?m|[mk]?g|in\.?|ft|lbs?|EUR|USD|GBP))$/u;
/** A spreadsheet's counts of days for the years 1927 to 2064. */
const SERIALS = { from: 10_000, to: 60_000 };

function nearMiss(kind: string, type: string, misfits: Tally): InferredType {
  const wayOut = (name: string) =>
    PLACEHOLDER.test(misfits.example)
      ? `If that means no value, use --missing=${shellWord(misfits.example)}.`
      : `--type ${name}=${type} keeps such values as mistakes to mend.`;
  return { type: 'string', remark: (name) => `${name} is text, not ${kind}, because of ${misfits}. ${wayOut(name)}` };
}

function isFew({ count: misfits, example }: Tally, { count }: Profile): boolean {
  return misfits < count && (misfits <= Math.max(1, count / 10) || PLACEHOLDER.test(example));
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
    const isCode = meaning === 'code' || /^[+0]\d|^\d+[eE]\d/.test(misfits.example);
    return !isCode && isFew(misfits, profile) ? nearMiss('numbers', type, misfits) : undefined;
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

function dateVerdict(column: Column, profile: Profile): InferredType | undefined {
  const { dates } = profile;
  const meaning = meaningOf(column);
  if (!dates || meaning === 'code') return undefined;
  const { misfits, shortYears, dayFirst, monthFirst, doubtful } = dates;
  const isSaid = meaning === 'date';
  if (shortYears.count > 0 && misfits.count === 0) {
    const wayOut = `Say where the years begin, as in --years-from ${new Date().getFullYear() - 95}.`;
    return {
      type: 'string',
      remark: (name) => `${name} is text, not dates: the century of ${shortYears} is unknown. ${wayOut}`,
    };
  }
  const evidence = dates.sureCount + (dates.figures.count && dates.undated.count) + (isSaid ? doubtful.count : 0);
  if (evidence === 0 || (!isSaid && doubtful.count > dates.sureCount)) return undefined;
  if (misfits.count > 0)
    return dates.sureCount > 0 && isFew(misfits, profile) ? nearMiss('dates', 'date', misfits) : undefined;
  if (dayFirst.count === 0 || monthFirst.count === 0) return { type: 'date' };
  const clash = `the day is first in ${dayFirst}, but the month in ${monthFirst}`;
  return { type: 'string', remark: (name) => `${name} is text, not dates: ${clash}. Mend one kind, and import again.` };
}

/** Text, with the reason where the heading and the years in it would make its owner expect dates. */
function textVerdict(column: Column, { sample }: Profile): InferredType {
  const withYears = meaningOf(column) === 'date' ? sample.filter((text) => /\b(?:1\d|20)\d\d\b/.test(text)) : [];
  const unread = withYears.find((text) => !parseDate(text, 'mdy') && !parseDate(text, 'dmy'));
  if (unread === undefined || withYears.length * 2 < sample.length) return { type: 'string' };
  const why = `${quoted(unread)} is not spelt like 1839-05-07, 7 May 1839 or c. 1890`;
  return { type: 'string', remark: (name) => `${name} is text, not dates: ${why}.` };
}

/** The type that every value of a column has, with nothing lost. */
export function inferType(column: Column, survey: ColumnSurvey): InferredType {
  const chosen = survey.flags.type(column) ?? column.declared.type;
  const profile = survey.profileOf(column);
  if (chosen || profile.count === 0) return { type: chosen ?? 'string' };
  if (profile.pictureCount >= profile.count * 0.8 && !listSeparator(profile, false)) return { type: 'image' };
  const asNumbers = numberVerdict(column, profile, survey);
  if (asNumbers && profile.numbers?.misfitCount === 0) return asNumbers;
  return dateVerdict(column, profile) ?? asNumbers ?? textVerdict(column, profile);
}
