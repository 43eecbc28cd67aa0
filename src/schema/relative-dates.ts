import { indexOfName, WEEKDAYS } from './calendar.js';
import { formatDate } from './strftime.js';

const UNIT = '(?:minute|hour|day|week|month|year)';
const AMOUNT = `(?:\\d{1,4}|an?|one|two|three|four|five|six|seven|eight|nine|ten|eleven|twelve) ${UNIT}s?`;
const FROM_NOW = `^(?:now|today|yesterday|tomorrow|(?:this|next|last) (?:week|month|year)|${AMOUNT} (?:ago|from now)|in ${AMOUNT})$`;

function tidy(text: string): string {
  return text.trim().toLowerCase().replace(/\s+/g, ' ');
}

function namedWeekday(text: string): { which: string | undefined; weekday: number } | undefined {
  const [, which, name = ''] = /^(?:(this|next|last) )?([a-z]+)$/.exec(text) ?? [];
  const weekday = indexOfName(WEEKDAYS, name);
  return weekday < 0 ? undefined : { which, weekday };
}

/** Whether the whole text is a date such as `today`, `3 weeks ago` or `next tuesday`. */
export function isRelativeDate(text: string): boolean {
  return new RegExp(FROM_NOW).test(tidy(text)) || namedWeekday(tidy(text)) !== undefined;
}

/**
 * A relative date as ISO text by the local clock, as precise as its unit: `last month` is `2026-11`.
 * Undefined for any other text.
 */
export async function resolveRelativeDate(typed: string, now = new Date()): Promise<string | undefined> {
  if (!isRelativeDate(typed)) return undefined;
  const text = tidy(typed);
  const day = namedWeekday(text);
  if (day) {
    // `tuesday` is today or the coming one, and the others count from it; chrono would take the nearest.
    const ahead = ((day.weekday - now.getDay() + 7) % 7) + (day.which === 'next' ? 7 : day.which === 'last' ? -7 : 0);
    return isoText(new Date(now.getFullYear(), now.getMonth(), now.getDate() + ahead, 12), 3);
  }
  if (text === 'this week') return isoText(now, 3);
  const fieldCount = /year/.test(text) ? 1 : /month/.test(text) ? 2 : /^now|hour|minute/.test(text) ? 5 : 3;
  // Counted from the 31st, a month back can land in the same month.
  const from = fieldCount < 3 ? new Date(now.getFullYear(), now.getMonth(), 15, 12) : now;
  const { parseDate } = await import('chrono-node/en');
  const date = parseDate(text, from);
  return date ? isoText(date, fieldCount) : undefined;
}

function isoText(date: Date, fieldCount: number): string | undefined {
  const fields = [date.getFullYear(), date.getMonth() + 1, date.getDate(), date.getHours(), date.getMinutes()];
  return formatDate('%Y-%m-%d %H:%M', fields.slice(0, fieldCount));
}
