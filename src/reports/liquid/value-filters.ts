import Big from 'big.js';
import { QdbError } from '../../base/errors.js';
import { escapeHtml } from '../../base/markup.js';
import { quoted } from '../../base/text.js';
import { dayOf, localTime } from '../../schema/calendar.js';
import { placeOf } from '../../schema/dates/parsed-date.js';
import { numberFormatProblem } from '../../schema/printf.js';
import { dateFormatProblem, formatDate } from '../../schema/strftime.js';
import { dateIn } from '../../schema/values.js';
import { fittingSize } from '../fitting.js';
import { joinValues, KINDS } from '../kinds.js';
import { adjust, amountOf, calculate, OPERATIONS } from '../model/arithmetic.js';
import { Absent, Amount, decimalOf, listOf, Markup, Mistyped, Picture, Printable, textOf } from '../model/values.js';
import type { ReportContext } from './context.js';
import type { Filter } from './list-filters.js';

const BAR_CELLS = 30;

/** Makes a filter take the values of an attribute that repeats one by one. */
const onEach =
  (filter: Filter): Filter =>
  (context, value, ...given) => {
    const results = listOf(listOf(value).map((one) => filter(context, one, ...given)));
    return Array.isArray(value) && results.length > 0 ? results : (results[0] ?? new Absent());
  };

const adjusting =
  (change: (exact: Big, places: number) => Big): Filter =>
  ({ run }, value, places = 0) =>
    adjust(value, (exact) => change(exact, Number(places)), run.warn);

const storedText = (value: unknown) => (value instanceof Printable ? value.text : textOf(value));

function dateOf({ run }: ReportContext, value: unknown) {
  const text = storedText(value);
  return dateIn(run.columns.schema, text === 'now' || text === 'today' ? localTime(new Date()) : text);
}

/** How much of the whole a part is; undefined where that cannot be said. */
function shareOf(part: unknown, whole: unknown): number | undefined {
  const [a, b] = [decimalOf(part), decimalOf(whole)];
  return a && b && !b.eq(0) ? a.div(b).toNumber() : undefined;
}

/** Gives markup in a page, and leaves other kinds of file as they are. */
const marking =
  (mark: (escaped: string) => string): Filter =>
  ({ kind, run }, value) => {
    if (kind !== KINDS.html) return value;
    const text = value instanceof Markup ? value.text : escapeHtml(joinValues(listOf(value).map(textOf)));
    run.budget.use(text.length);
    return new Markup(mark(text));
  };

/** The values in a captured text were escaped on the way, and must not be escaped twice. */
const unescaped = (text: string) => text.replace(/\\(?:u[\da-f]{4}|["\\bfnrt])/g, (one) => JSON.parse(`"${one}"`));

const withBreaks = (text: string) => text.replaceAll('\n', '<br>\n');

/** Liquid's filters for numbers and dates, made exact and true to the Schema; and some more. */
export const VALUE_FILTERS: Record<string, Filter> = {
  ...Object.fromEntries(
    Object.entries(OPERATIONS).map(([name, operation]): [string, Filter] => [
      name,
      ({ run }, left, right) => calculate(operation, left, right, run.warn),
    ]),
  ),
  abs: adjusting((exact) => exact.abs()),
  round: adjusting((exact, places) => exact.round(places)),
  floor: adjusting((exact) => exact.round(0, exact.lt(0) ? Big.roundUp : Big.roundDown)),
  ceil: adjusting((exact) => exact.round(0, exact.lt(0) ? Big.roundDown : Big.roundUp)),
  to_integer: adjusting((exact) => exact.round(0, Big.roundDown)),

  // Liquid's would hand on a number as the text that it prints.
  default: (_, value, otherwise) => (listOf(value).some((one) => one !== false && one !== '') ? value : otherwise),

  format: onEach(({ run }, value, format) => {
    const problem = numberFormatProblem(textOf(format));
    if (problem) throw new QdbError('usage', problem);
    const amount = amountOf(value, run.warn);
    return amount instanceof Mistyped ? amount : new Amount(amount.exact, textOf(format), amount.leftOut);
  }),

  date: onEach((context, value, format = context.run.columns.schema.definition.dateFormat ?? '%-d %B %Y') => {
    const problem = dateFormatProblem(textOf(format));
    if (problem) throw new QdbError('usage', problem);
    const fields = dateOf(context, value)?.fields;
    return (fields && formatDate(textOf(format), fields)) || storedText(value);
  }),

  decade: onEach((context, value) => {
    const date = value instanceof Amount ? undefined : dateOf(context, value);
    const year = date ? dayOf(placeOf(date))[0] : decimalOf(value)?.toNumber();
    return year === undefined ? undefined : `${Math.floor(year / 10) * 10}s`;
  }),

  percent(_, part, whole) {
    const share = shareOf(part, whole);
    return share === undefined ? new Absent() : new Amount(new Big(share).times(100), '%.1f%%');
  },

  bar({ kind }, part, whole) {
    const share = Math.max(0, Math.min(shareOf(part, whole) ?? 0, 1));
    if (kind !== KINDS.html) return '█'.repeat(Math.ceil(share * BAR_CELLS));
    // A drawing, because browsers leave backgrounds out when they print.
    const bar = `<rect width="${(share * 100).toFixed(2)}%" height="100%" fill="currentColor"/>`;
    return new Markup(`<svg class="bar" width="100%" height="12" aria-hidden="true">${bar}</svg>`);
  },

  fit: (_, content, width, height, largest = 11) =>
    fittingSize(textOf(content), Number(width), Number(height), Number(largest)),

  thumbnail({ run, sync }, value, side = 400) {
    if (sync) throw new QdbError('usage', '"thumbnail" works only in a template itself.');
    const [picture] = listOf(value);
    if (picture === undefined) return undefined;
    if (picture instanceof Picture) return run.thumbnail(picture, Number(side));
    throw new QdbError(
      'usage',
      `"thumbnail" takes an attribute of type image, but this is ${quoted(textOf(picture))}.`,
    );
  },

  raw: ({ kind }, value) => (kind === KINDS.eml ? value : new Markup(listOf(value).map(textOf).join(''))),
  json({ kind }, value, indent = 0) {
    if (kind !== KINDS.json) return JSON.stringify(value, null, Number(indent));
    return new Markup(
      JSON.stringify(value instanceof Markup ? unescaped(value.text) : (value ?? null), null, Number(indent)),
    );
  },
  escape: marking((escaped) => escaped),
  newline_to_br: marking(withBreaks),
  paragraphs: marking((text) =>
    text
      .split(/\n\s*\n/)
      .map((paragraph) => (paragraph.trim() ? `<p>${withBreaks(paragraph.trim())}</p>` : ''))
      .join('\n'),
  ),
};
