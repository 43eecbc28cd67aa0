import { quoted } from '../../base/text.js';
import { parseDate } from '../../schema/dates.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { dateOfSeconds, dateOfSerial } from '../counted-dates.js';
import { badInput, type Column, type Entry } from '../incoming.js';
import { hasShortYear, inIsoOrder, withFullYear } from '../inference/dates.js';
import { readNumber } from '../inference/numbers.js';
import type { Survey } from '../inference/survey.js';

/** Gives the text to store for a value: the same, except where the relation would misread that. */
export type Respelling = (text: string, entry: Entry) => string;

export function numberRespelling(column: Column, attribute: Attribute, survey: Survey): Respelling | undefined {
  const { mark, isGuess } = survey.decimalMarkOf(column);
  const { numbers, count } = survey.profileOf(column);
  if (numbers?.wholeCount === count) return undefined;
  const other = mark === 'point' ? 'comma' : 'point';
  let isNoted = false;
  return (text) => {
    let number = readNumber(text, mark) ?? readNumber(text, other) ?? text;
    if (attribute.type === 'integer') number = number.replace(/^(-?\d+)\.0+$/, '$1');
    if (!isNoted && (isGuess ? text === numbers!.ambiguous.example : number !== text)) {
      const wayOut = isGuess ? ` If it means ${readNumber(text, other)}, use --decimal ${other}.` : '';
      survey.intake.notes.add(`In ${attribute.path}, ${quoted(text)} is stored as ${number}.${wayOut}`);
      isNoted = true;
    }
    return number;
  };
}

export function dateRespelling(column: Column, attribute: Attribute, schema: Schema, survey: Survey): Respelling {
  const { notes, options } = survey.intake;
  const { order, isGuess } = survey.dateOrderOf(column);
  const { ambiguous, dayFirst, monthFirst } = survey.profileOf(column).dates ?? {};
  const [first, other, proof] = order === 'dmy' ? ['day', 'mdy', dayFirst] : ['month', 'dmy', monthFirst];
  const note = (what: string) => notes.add(`In ${attribute.path}, ${what}.`);
  if (isGuess) {
    const example = `${quoted(ambiguous!.example)} is ${inIsoOrder(withFullYear(ambiguous!.example, options.yearsFrom), order)}`;
    note(`the ${first} was assumed to come first: ${example}. If not, use --date-order ${other}`);
  } else if (ambiguous?.count && proof?.count) note(`the ${first} comes first, as in ${quoted(proof.example)}`);

  return (typed, entry) => {
    const text = withFullYear(typed, options.yearsFrom);
    const isQddb = entry.origin.kind === 'qddb';
    if (/^-?\d+(?:\.\d+)?$/.test(text) && !parseDate(text, order)) {
      const isSerial = !isQddb && /^[1-9]\d{4}(?:\.|$)/.test(text);
      const date = isSerial ? dateOfSerial(Number(text)) : isQddb && dateOfSeconds(Number(text));
      if (date)
        note(
          isSerial
            ? "a spreadsheet's counts of days are stored as dates"
            : 'seconds since 1970 are stored as dates, in UTC',
        );
      return date || text.replace(/^(\d{4})\.0$/, '$1');
    }
    if (hasShortYear(text)) {
      const wayOut = 'Say where the years begin, as in --years-from 1950.';
      throw badInput(
        entry.origin.file,
        entry.line,
        `The century of ${quoted(text)} in ${attribute.path} is unknown. ${wayOut}`,
      );
    }
    return order === schema.definition.dateOrder || !parseDate(text, order) ? text : inIsoOrder(text, order);
  };
}
