// More ways in which a spreadsheet saves a cell that nobody touched, as seen with LibreOffice in English and German.
// They are looser than those of a plain import, because here the text that the spreadsheet was given is known.
import { withFullYear } from '../../schema/dates/short-years.js';
import { type DateOrder, parseDate } from '../../schema/dates.js';
import type { SpreadsheetSave } from '../importer/resaved.js';
import { readNumber } from '../inference/numbers.js';

const CURRENCY = /(?<!\s)\s*\p{Sc}\s*/u;
const TIME = /^(\d\d?)(?::(\d\d?))?(?::(\d\d?))? ?([ap]m)?$/i;
const DATE = /^(\d{1,4})[-/.](\d\d?)[-/.](\d{1,4})$/;

/** `1.250` is 1250 in a German spreadsheet, and `1,250` is in an English one. */
function numbersIn(text: string): number[] {
  const [, whole, above, below] = /^(\d+) (\d+)\/(\d+)$/.exec(text) ?? [];
  if (whole) return [Number((Number(whole) + Number(above) / Number(below)).toPrecision(15))];
  const figures = text.replace(CURRENCY, '');
  const ungrouped = figures.replace(/[.,](?=\d{3}(?!\d))/g, '');
  return [readNumber(figures, 'point'), readNumber(figures, 'comma'), ungrouped].map(Number);
}

function isSameNumber(exported: string, saved: string): boolean {
  const figures = saved.replace(CURRENCY, '');
  const keepsUnit = CURRENCY.exec(exported)?.[0].trim() === CURRENCY.exec(saved)?.[0].trim();
  if (!/^-?\d+(?:[.,]\d+)?$/.test(figures) || !(keepsUnit || /^-?\d+[.,]\d\d$/.test(saved))) return false;
  // A spreadsheet adds zeros only to an amount of money.
  if (!CURRENCY.test(exported) && /^-?0\d|[.,]\d*0$/.test(figures)) return false;
  return numbersIn(exported).includes(Number(figures.replace(',', '.')));
}

function secondsIn(text: string): number {
  const [, hour, minute, second = 0, half] = TIME.exec(text) ?? [];
  if (!minute && !half) return Number.NaN;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  return (hours * 60 + Number(minute ?? 0)) * 60 + Number(second);
}

function isSameDay(exported: string, saved: string, { savedOrder, isOrderGuessed, asNumbers }: SpreadsheetSave) {
  const shapeOf = (text: string) => text.replace(/\d/g, '0');
  const isTypedIso = /^\d{4}-/.test(saved) && !asNumbers;
  if (!DATE.test(saved) || isTypedIso || shapeOf(saved) === shapeOf(exported)) return false;
  const figuresOf = (text: string) =>
    DATE.exec(text)
      ?.slice(1)
      .map((figure) => Number(figure) % 100)
      .sort()
      .join();
  // A code such as 1.2.3 is taken for a date, in whatever order and century.
  if (!/\d{3}/.test(exported)) return figuresOf(exported) === figuresOf(saved);
  const orders: DateOrder[] = [savedOrder, savedOrder === 'mdy' ? 'dmy' : 'mdy'];
  return orders.some((exportedOrder) => {
    const { low, fields = [] } = parseDate(exported, exportedOrder) ?? {};
    const days = orders.flatMap((order) => parseDate(withFullYear(saved, fields[0]), order)?.low ?? []);
    // A month becomes its first day.
    const isUnsure = isOrderGuessed || fields.length === 2;
    return fields.length > 1 && days.slice(0, isUnsure ? 2 : 1).includes(low!);
  });
}

/** Whether `saved` may be what a spreadsheet made of the cell `exported`. */
export function mayBeResaved(exported: string, saved: string, saving: SpreadsheetSave): boolean {
  return (
    isSameNumber(exported, saved) ||
    (/^\d\d:\d\d/.test(saved) && secondsIn(exported) === secondsIn(saved)) ||
    (exported.includes(':') && saved === `${exported}:00`) ||
    isSameDay(exported, saved, saving)
  );
}
