import { DECIMAL } from '../../../grammar/decimal.js';
import { guardedFromFormula } from '../../base/formulas.js';
import { withFullYear } from '../../schema/dates/short-years.js';
import { type DateOrder, parseDate } from '../../schema/dates.js';

/** How a column came back from a spreadsheet. */
export interface SpreadsheetSave {
  readonly storedOrder: DateOrder;
  readonly savedOrder: DateOrder;
  /** Nothing in the column shows the saved order. */
  readonly isOrderGuessed: boolean;
  /** In a workbook's cells for numbers and dates, which keep nothing of the spelling. */
  readonly asNumbers: boolean;
}

const AMOUNT = /^(\p{Sc}?) ?(\d+|\d{1,3}(?:,\d{3})+)(\.\d+)?(%?)$/u;
const TIME = /^(\d\d?):(\d\d)(?::(\d\d))?(?: ?([ap])m)?$/i;

/** A spreadsheet keeps 15 digits. */
const rounded = (number: number) => Number(number.toPrecision(15));

function isSameNumber(number: number, saved: string): boolean {
  if (!Number.isFinite(number)) return /^(?:Infinity|1[.,]797\d*E\+308)$/.test(saved);
  const scientific = /^-?\d(?:[.,](\d{1,15}))?E[-+]\d{2,3}$/.exec(saved);
  const pointed = saved.replace(',', '.');
  if (!scientific) return pointed === String(rounded(number));
  return Number(pointed) === Number(rounded(number).toExponential(scientific[1]?.length ?? 0));
}

function amountOf(text: string): { number: number; unit: string } | undefined {
  const [, currency, whole, decimals = '', percent] = AMOUNT.exec(text) ?? [];
  if (!whole || !(currency || percent)) return undefined;
  return { number: Number(whole.replaceAll(',', '') + decimals) / (percent ? 100 : 1), unit: `${currency}${percent}` };
}

function secondsOf(text: string): number | undefined {
  const [, hour, minute, second = 0, half] = TIME.exec(text) ?? [];
  if (!hour) return undefined;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return (hours * 60 + Number(minute)) * 60 + Number(second);
}

/** A code such as `1/2` or `3-4` is taken for a day of the year in which the file is opened. */
function isDayOfThisYear(code: readonly number[], saved: string, order: DateOrder): boolean {
  const thisYear = new Date().getFullYear();
  const inFull = withFullYear(saved.replace(/^\d\d?-[a-z]{3}$/i, `$&-${thisYear}`), thisYear - 50);
  const [year = 0, month, day] = parseDate(inFull, order)?.fields ?? [];
  return Math.abs(year - thisYear) <= 1 && [`${month},${day}`, `${day},${month}`].includes(code.join());
}

function isSameDate(stored: string, saved: string, { storedOrder, savedOrder, asNumbers }: SpreadsheetSave): boolean {
  const { low, fields } = parseDate(stored, storedOrder) ?? {};
  if (!fields || fields.length < 2 || !/^\w+[-/.]\w+/.test(saved)) return false;
  if (/^\d{4}-/.test(saved)) {
    // As text, an ISO date was typed on purpose. A spreadsheet reads 04/03/2020 in the order of its own language.
    const readings = asNumbers && fields.length > 2 ? [parseDate(stored, 'mdy'), parseDate(stored, 'dmy')] : [];
    return readings.some((reading) => reading && reading.low === parseDate(saved, savedOrder)?.low);
  }
  // A month becomes its first day.
  const inFull = withFullYear(saved.replace(/^[a-z]{3}-\d\d$/i, '1-$&'), fields[0]);
  const savedLow = parseDate(inFull, savedOrder)?.low;
  // Seconds are not shown, and so not saved.
  return savedLow === low || savedLow === Math.floor(low! / 60) * 60;
}

/**
 * Whether `saved` is what a spreadsheet makes of a stored value that nobody touched: `7` of `007`, `TRUE` of `True`,
 * `3/25/20` of `2020-03-25`.
 */
export function isResaved(stored: string, saved: string, saving: SpreadsheetSave): boolean {
  if (saved === guardedFromFormula(stored)) return true;
  if (/^(?:true|false)$/i.test(stored)) return saved === stored.toUpperCase();
  // Accountants write a negative number in brackets.
  const signed = stored.replace(/^\(([\d.]+)\)$/, '-$1');
  if (DECIMAL.test(signed)) return isSameNumber(Number(signed), saved);
  const amount = amountOf(stored);
  if (amount) {
    const other = amountOf(saved);
    if (other) return other.unit === amount.unit && other.number === amount.number;
    return saving.asNumbers && isSameNumber(amount.number, saved);
  }
  if (TIME.test(stored)) return secondsOf(stored) === secondsOf(saved);
  const code = /^(\d\d?)[-/](\d\d?)$/.exec(stored);
  if (code) return isDayOfThisYear(code.slice(1).map(Number), saved, saving.savedOrder);
  return isSameDate(stored, saved, saving);
}

/** Excel keeps at least this many characters of a cell. */
const LONGEST_CELL = 32_759;

/** Whether `saved` is the stored text cut to fit a cell, or with `?` for the letters that a code page lacks. */
export function hasLostCharacters(stored: string, saved: string): boolean {
  if (saved.length >= LONGEST_CELL && stored.length > saved.length) return stored.startsWith(saved);
  if (!saved.includes('?') || stored.length !== saved.length) return false;
  return saved.split('').every((unit, at) => unit === stored[at] || (unit === '?' && stored.charCodeAt(at) > 127));
}
