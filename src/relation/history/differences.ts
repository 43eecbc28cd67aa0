import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Operation } from '../../history/operation.js';
import { type AttributeChange, attributeChanges } from '../../records/attribute-changes.js';
import { parseDate } from '../../schema/dates.js';
import { resolveRelativeDate } from '../../schema/relative-dates.js';
import type { Schema } from '../../schema/schema.js';

/** What has changed in one record, or in the Schema. */
export interface Difference {
  /** The record's number. Absent for the Schema. */
  readonly id?: number;
  /** The whole text. It is empty where there was no record. */
  readonly before: string;
  readonly after: string;
  /** Empty for the Schema, and where only the layout of the lines has changed. */
  readonly attributes: AttributeChange[];
}

export function differenceOf({ id, before, after }: { id: number; before: string; after: string }): Difference {
  return { id, before, after, attributes: attributeChanges(before, after) };
}

export function schemaDifference(change: Operation['schema']): Difference[] {
  return change && change.before !== change.after ? [{ ...change, attributes: [] }] : [];
}

/** The moment at which a date such as `2026-05-01` or `3 days ago` begins by the local clock, in milliseconds. */
export async function momentOf(date: Date | string, schema: Schema): Promise<number> {
  const isExact = typeof date !== 'string' || /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(date);
  let moment = isExact ? new Date(date).getTime() : Number.NaN;
  if (!isExact) {
    const fields = parseDate((await resolveRelativeDate(date)) ?? date, schema.definition.dateOrder)?.fields;
    const [year, month = 1, day = 1, hour = 0, minute = 0, second = 0] = fields ?? [];
    if (year !== undefined) moment = new Date(year, month - 1, day, hour, minute, second).getTime();
    if (/^\s*now\s*$/i.test(date)) moment = Date.now() + 1;
  }
  if (!Number.isNaN(moment)) return moment;
  throw new QdbError('usage', `${quoted(String(date))} is not a date. Write it as 2026-05-01, or as "3 days ago".`);
}
