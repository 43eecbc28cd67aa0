import Big from 'big.js';
import { indexOfName, MONTHS } from '../../../schema/calendar.js';
import { isRelativeDate } from '../../../schema/relative-dates.js';
import type { Attribute, Schema } from '../../../schema/schema.js';
import { dateIn, displayValue } from '../../../schema/values.js';

/* From a number or a date as the app shows it, in its format, back to one that a query can hold. */

const tidy = (text: string) => text.replace(/\s+/g, ' ').trim().toLowerCase();

const isShownAs = (schema: Schema, attribute: Attribute, value: string, text: string) =>
  tidy(displayValue(schema, attribute, value)) === tidy(text);

function readNumber(schema: Schema, attribute: Attribute, text: string): string | undefined {
  // What the format puts around the figures, such as "£" or "cm", may be typed or left out.
  const around = tidy(attribute.format ?? '').split(/%[-+ 0#']*\d*(?:\.\d*)?l*[a-z]/);
  const bare = around.reduce((rest, part) => rest.replace(part.replaceAll('%%', '%').trim(), ''), tidy(text)).trim();
  const radix = /%[^a-z]*l*x/i.test(attribute.format ?? '') ? 16 : /%[^a-z]*l*o/.test(attribute.format ?? '') ? 8 : 10;
  const coded = radix === 10 ? '' : String(Number.parseInt(bare, radix));
  if (coded && isShownAs(schema, attribute, coded, text)) return coded;
  const plain = bare.replace(/^\+/, '').replace(/^[−–]/, '-');
  const figures = /^-?\d{1,3}([, ]\d{3})+(\.\d+)?$/.test(plain) ? plain.replace(/[, ]/g, '') : plain;
  return /^-?(\d+(\.\d+)?|\.\d+)(e[-+]?\d{1,2})?$/.test(figures) ? figures : undefined;
}

function orders(parts: readonly string[]): string[][] {
  if (parts.length < 2) return [[...parts]];
  return parts.flatMap((part, at) => orders(parts.toSpliced(at, 1)).map((rest) => [part, ...rest]));
}

/** A format may put the parts of a date in an order in which the relation does not read them. The format wins. */
function readDate(schema: Schema, attribute: Attribute, text: string): string | undefined {
  const isDate = dateIn(schema, text) !== undefined || isRelativeDate(text);
  if (isDate && isShownAs(schema, attribute, text, text)) return text;
  const time = /\d\d:\d\d(?::\d\d)?/.exec(text)?.[0] ?? '';
  const parts = (tidy(text.replace(time, '')).match(/\d+|[a-z]{3,}/g) ?? []).flatMap((part) =>
    /\d/.test(part) ? part : indexOfName(MONTHS, part) < 0 ? [] : String(indexOfName(MONTHS, part) + 1),
  );
  const spellings = (parts.length > 3 ? [] : orders(parts))
    .filter(([year]) => year?.length === 4)
    .map((fields) => `${fields.map((field) => field.padStart(2, '0')).join('-')} ${time}`.trim());
  const meant = spellings.find((one) => dateIn(schema, one) && isShownAs(schema, attribute, one, text));
  return meant ?? (isDate ? text : undefined);
}

/** Undefined for a text that is no value of the attribute's type. */
export function readShown(schema: Schema, attribute: Attribute, text: string): string | undefined {
  return (attribute.type === 'date' ? readDate : readNumber)(schema, attribute, text);
}

/** The value in its format, unless that would say less. */
export function shownExactly(schema: Schema, attribute: Attribute, value: string): string {
  const shown = displayValue(schema, attribute, value).trim();
  const back = readShown(schema, attribute, shown);
  if (back === undefined) return value;
  const meaning = (text: string) => (attribute.type === 'date' ? String(dateIn(schema, text)?.fields) : Number(text));
  return meaning(back) === meaning(value) ? shown : value;
}

/** Where a format rounds, all the numbers that it shows as this text: `£9.99` is from 9.985 to 9.995. */
export function roundedFrom(schema: Schema, attribute: Attribute, text: string): [string, string] | undefined {
  const [rounds, places = '0'] = /%[-+ 0#']*\d*(?:\.(\d+)l*f|l*[di])/i.exec(attribute.format ?? '') ?? [];
  const value = rounds && attribute.type === 'real' ? readNumber(schema, attribute, text) : undefined;
  if (value === undefined || !isShownAs(schema, attribute, value, text)) return undefined;
  const half = new Big(`5e-${Number(places) + 1}`);
  return [new Big(value).minus(half).toFixed(), new Big(value).plus(half).toFixed()];
}
