import { quoted } from '../../base/text.js';
import { respellEdtf } from '../../schema/dates/edtf.js';
import { inIsoOrder } from '../../schema/dates/in-figures.js';
import { hasShortYear, withFullYear } from '../../schema/dates/short-years.js';
import { parseDate } from '../../schema/dates.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { shellWord } from '../../system/shell-word.js';
import { dateOfSeconds, dateOfSerial, isSurelySerial, LAST_LIKELY_YEAR } from '../counted-dates.js';
import { badRecord, type Column, placeOf, type SourceRecord } from '../incoming.js';

import { nearlyAllFit } from '../inference/misfits.js';
import { readNumber } from '../inference/numbers.js';
import type { ColumnSurvey } from '../inference/survey.js';

/** Gives the text to store for a value: the same, except where the relation would misread that. */
export type Respelling = (text: string, record: SourceRecord) => string;

export function numberRespelling(column: Column, attribute: Attribute, survey: ColumnSurvey): Respelling | undefined {
  const { mark, isGuess } = survey.decimalMarkOf(column);
  const { numbers, count } = survey.profileOf(column);
  if (numbers?.wholeCount === count) return undefined;
  const other = mark === 'point' ? 'comma' : 'point';
  // Only a type that someone chose says that a lone 12,5 among 7.5 and 8.5 is a number.
  const isChosen = survey.context.schema !== undefined || survey.flags.type(column) !== undefined;
  let isNoted = false;
  return (text) => {
    let number = readNumber(text, mark) ?? (isChosen ? readNumber(text, other) : undefined) ?? text;
    if (attribute.type === 'integer') number = number.replace(/^(-?\d+)\.0+$/, '$1');
    if (!isNoted && (isGuess ? text === numbers!.ambiguous.example : number !== text)) {
      const wayOut = isGuess ? ` If it means ${readNumber(text, other)}, use --decimal ${other}.` : '';
      survey.context.notes.add(`In ${attribute.path}, ${quoted(text)} is stored as ${number}.${wayOut}`);
      isNoted = true;
    }
    return number;
  };
}

/** Respells a column of EDTF. In any other, it points out the first value that EDTF would read otherwise. */
function edtfRespelling(column: Column, { path }: Attribute, { flags, context }: ColumnSurvey): Respelling {
  const isEdtf = flags.isEdtf(column);
  let isNoted = false;
  return (text, record) => {
    if (!isEdtf && (isNoted || !/^\d{4}-2[1-4]/.test(text))) return text;
    const respelt = respellEdtf(text);
    if (respelt !== text && !isNoted) {
      const what = `In ${path}, ${quoted(text)} (${placeOf(record)})`;
      context.notes.add(
        isEdtf
          ? `${what} is EDTF, and is stored as ${respelt}, which means the same here.`
          : `${what} is not read as EDTF's ${respelt}. If the column is EDTF, use --edtf ${shellWord(column.path || path)}.`,
      );
      isNoted = true;
    }
    return isEdtf ? respelt : text;
  };
}

export function dateRespelling(column: Column, attribute: Attribute, schema: Schema, survey: ColumnSurvey): Respelling {
  const { notes, options } = survey.context;
  const yearsFrom = options.yearsFrom ?? schema.definition.yearsFrom;
  const { order, isGuess } = survey.dateOrderOf(column);
  const { dates, count } = survey.profileOf(column);
  const { ambiguous, dayFirst, monthFirst, hasSerials } = dates ?? {};
  const shortYears = dates?.shortYears.count ?? 0;
  const keepsShortYears = dates && nearlyAllFit(count - dates.misfits.count - shortYears, shortYears, true);
  const fromEdtf = edtfRespelling(column, attribute, survey);
  const [first, other, proof] = order === 'dmy' ? ['day', 'mdy', dayFirst] : ['month', 'dmy', monthFirst];
  const note = (what: string) => notes.add(`In ${attribute.path}, ${what}.`);
  if (isGuess) {
    const example = `${quoted(ambiguous!.example)} is ${inIsoOrder(withFullYear(ambiguous!.example, yearsFrom), order)}`;
    note(`the ${first} was assumed to come first: ${example}. If not, use --date-order ${other}`);
  } else if (ambiguous?.count && proof?.count) note(`the ${first} comes first, as in ${quoted(proof.example)}`);

  const fromSeconds = (number: string): string | undefined => {
    const date = parseDate(number, order) ? undefined : dateOfSeconds(Number(number));
    if (date) note('seconds since 1970 are stored as dates, in UTC');
    return date;
  };

  let isYearNoted = false;
  const fromDays = (number: string): string | undefined => {
    if (!isSurelySerial(number) && !(hasSerials && /^[1-9]\d{2,3}(?:\.|$)/.test(number))) return undefined;
    const date = dateOfSerial(Number(number));
    if (Number(number) > LAST_LIKELY_YEAR) {
      note("a spreadsheet's counts of days are stored as dates");
      return date;
    }
    if (!isYearNoted) note(`${quoted(number)} is kept as a year; as a count of days it would be ${date}`);
    isYearNoted = true;
    return undefined;
  };

  return (typed, record) => {
    const text = withFullYear(fromEdtf(typed, record), yearsFrom);
    if (/^-?\d+(?:\.\d+)?$/.test(text)) {
      const date = record.origin.kind === 'qddb' ? fromSeconds(text) : fromDays(text);
      return date ?? text.replace(/^(\d{4})\.0$/, '$1');
    }
    if (hasShortYear(text)) {
      const wayOut = 'Say where the years begin, as in --years-from 1950.';
      if (!keepsShortYears)
        throw badRecord(record, `The century of ${quoted(text)} in ${attribute.path} is unknown. ${wayOut}`);
      if (shortYears > 0) notes.add(`In ${attribute.path}, the century of ${dates.shortYears} is unknown. ${wayOut}`);
      return text;
    }
    return order === schema.definition.dateOrder || !parseDate(text, order) ? text : inIsoOrder(text, order);
  };
}
