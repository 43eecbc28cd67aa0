import type { DateOrder } from '../dates.js';

/** Day and month in figures, then the year. */
export const IN_FIGURES = /(?<!\d)(\d\d?)(\. |[-/.])(\d\d?)\2(\d{4})(?!\d)/g;

/** The text with each date in figures as an ISO date, which no DateOrder can misread. */
export function inIsoOrder(text: string, order: DateOrder): string {
  return text.replace(IN_FIGURES, (_, first: string, _mark, second: string, year) => {
    const [month, day] = order === 'mdy' ? [first, second] : [second, first];
    return `${year}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`;
  });
}
