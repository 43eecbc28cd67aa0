import { DECIMAL } from '../../grammar/decimal.js';
import { quoted } from '../base/text.js';
import type { Interval } from './dates/parsed-date.js';
import { hasShortYear, withFullYear } from './dates/short-years.js';
import { dateFields, isUndated, type ParsedDate, parseDate } from './dates.js';
import { exactNumber, formatNumber } from './printf.js';
import { parseRegion } from './region.js';
import type { Attribute, Schema } from './schema.js';
import { formatDate } from './strftime.js';

/** A number for the numeric types, a bigint for a whole number past 2^53, else text. */
export type Value = string | number | bigint;

export type { Interval };

const INTEGER = /^[+-]?\d+$/;

function isNumber(type: 'integer' | 'real', text: string): boolean {
  return INTEGER.test(text) || (type === 'real' && DECIMAL.test(text) && Number.isFinite(Number(text)));
}

/** What is wrong with a value for its attribute's type, if anything. */
export function typeProblem(schema: Schema, attribute: Attribute, text: string): string | undefined {
  const expected = expectation(schema, attribute, text);
  return expected && `${attribute.path} must be ${expected}, but is ${quoted(text)}${wayOut(schema, attribute, text)}`;
}

function expectation(schema: Schema, { type }: Attribute, text: string): string | undefined {
  switch (type) {
    case 'integer':
      return isNumber(type, text) ? undefined : 'a whole number';
    case 'real':
      return isNumber(type, text) ? undefined : 'a number such as 2.5';
    case 'date':
      return dateIn(schema, text) || isUndated(text) ? undefined : 'a date such as 1839-05-07 or c. 1890';
    case 'region':
      return parseRegion(text) ? undefined : 'a name, then x,y,width,height or a mask file';
    default:
      return undefined;
  }
}

function wayOut(schema: Schema, { type }: Attribute, text: string): string {
  if (type !== 'date') return '';
  const [other, first] =
    schema.definition.dateOrder === 'mdy' ? (['dmy', 'day'] as const) : (['mdy', 'month'] as const);
  if (parseDate(withFullYear(text, schema.definition.yearsFrom), other))
    return `. If the ${first} comes first, put DateOrder = "${other}" at the top of the Schema`;
  if (hasShortYear(text) && schema.definition.yearsFrom === undefined)
    return '. Write the year with four digits, or put a line such as YearsFrom = 1950 at the top of the Schema';
  return /^(?:\d\d?[-/.]\d\d?[-/.])?\d\d?$/.test(text) ? '. Write the year with four digits' : '';
}

/** A date as a relation's settings have it read. */
export function dateIn({ definition }: Schema, text: string): ParsedDate | undefined {
  return parseDate(withFullYear(text, definition.yearsFrom), definition.dateOrder);
}

/**
 * Where a value lies among those of its type; undefined when it is mistyped, or says that there is no date.
 * Whole numbers past 2^53 are rounded here, which keeps their order but can make neighbours equal: settle such a
 * tie with `typedValue`.
 */
export function intervalOf(schema: Schema, type: 'integer' | 'real' | 'date', text: string): ParsedDate | undefined {
  if (type === 'date') return dateIn(schema, text);
  if (!isNumber(type, text)) return undefined;
  const value = Math.max(-Number.MAX_VALUE, Math.min(Number(text) || 0, Number.MAX_VALUE));
  return { low: value, high: value };
}

/** A value as a program wants it. A mistyped one stays text. */
export function typedValue({ type }: Pick<Attribute, 'type'>, text: string): Value {
  if ((type !== 'integer' && type !== 'real') || !isNumber(type, text)) return text;
  const value = Number(text) || 0;
  return Number.isSafeInteger(value) || !INTEGER.test(text) ? value : BigInt(text);
}

/** A value by its attribute's `format`, or the Schema's DateFormat. What these cannot spell is shown as typed. */
export function displayValue(schema: Schema, attribute: Attribute, text: string): string {
  if (attribute.type === 'date') {
    const format = attribute.format ?? schema.definition.dateFormat;
    const { yearsFrom, dateOrder } = schema.definition;
    const fields = format && dateFields(withFullYear(text, yearsFrom), dateOrder);
    return (fields && formatDate(format, fields)) || text;
  }
  const { type, format } = attribute;
  if (format === undefined || (type !== 'integer' && type !== 'real') || !isNumber(type, text)) return text;
  return formatNumber(format, exactNumber(text));
}

/** What people are shown in place of a title where a link leads nowhere. */
export function brokenLinkText(key: string): string {
  return `${key} (not found)`;
}
