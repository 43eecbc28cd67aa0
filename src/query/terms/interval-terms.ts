import type { RangeEnd } from '../../../grammar/query-tree.js';
import { orderedType } from '../../keywords/layout.js';
import { eachInterval } from '../../schema/dates/parsed-date.js';
import { withFullYear } from '../../schema/dates/short-years.js';
import { type ParsedDate, parsePlainDate } from '../../schema/dates.js';
import { resolveRelativeDate } from '../../schema/relative-dates.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { intervalOf, typedValue } from '../../schema/values.js';
import type { ValuePicker } from '../plan.js';

/** A number or a date in a query, as one attribute reads it. */
export interface Bound extends ParsedDate {
  /** An integer too large for `low` and `high` to be exact. */
  readonly exact?: bigint;
  readonly included: boolean;
}

/** Undefined when the text is no value of the attribute's type. */
export function readBound(schema: Schema, attribute: Attribute, text: string, included = true): Bound | undefined {
  const type = orderedType(attribute);
  if (!type) return undefined;
  const interval =
    intervalOf(schema, type, text) ?? (type === 'integer' ? intervalOf(schema, 'real', text) : undefined);
  const value = interval && typedValue(attribute, text);
  return interval && { ...interval, included, exact: typeof value === 'bigint' ? value : undefined };
}

/** As `readBound`, for a term that names no attribute, and so is more likely words than a date. */
export function readPlainBound(schema: Schema, attribute: Attribute, text: string): Bound | undefined {
  if (attribute.type !== 'date') return readBound(schema, attribute, text);
  const date = parsePlainDate(withFullYear(text, schema.definition.yearsFrom), schema.definition.dateOrder);
  return date && { ...date, included: true };
}

/** As `readBound`, where a date may also be relative: `today`, `last month`. */
export async function readBoundOrRelative(
  schema: Schema,
  attribute: Attribute,
  { text, included }: Pick<RangeEnd, 'text' | 'included'>,
): Promise<Bound | undefined> {
  const bound = readBound(schema, attribute, text, included);
  if (bound || attribute.type !== 'date') return bound;
  const resolved = await resolveRelativeDate(text);
  return resolved === undefined ? undefined : readBound(schema, attribute, resolved, included);
}

/** The values of a number or date attribute that overlap the range. One with several dates needs only one to. */
export function intervalPicker(attribute: Attribute, low?: Bound, high?: Bound): ValuePicker {
  const from = low ? (low.included ? low.low : low.high) : Number.NEGATIVE_INFINITY;
  const to = high ? (high.included ? high.high : high.low) : Number.POSITIVE_INFINITY;
  return (segment) => {
    const column = segment.column(attribute);
    const [intervals, further] = [column.intervals(), column.furtherIntervals()];
    /** For a value that ties with an end of the range: whether it is inside after all. */
    const staysInside = (value: number, bound: Bound | undefined, side: 1n | -1n) => {
      const own = bound?.exact === undefined ? undefined : typedValue(attribute, column.text(value));
      if (typeof own === 'bigint' && own !== bound!.exact) return (own - bound!.exact!) * side > 0n;
      return bound?.included ?? true;
    };
    const overlaps = (value: number, start: number, end: number) =>
      end >= from &&
      start <= to &&
      (end !== from || staysInside(value, low, 1n)) &&
      (start !== to || staysInside(value, high, -1n));
    const picked: number[] = [];
    for (let value = 0, at = 0; value < column.valueCount; value++) {
      let isInside = overlaps(value, intervals[value * 2]!, intervals[value * 2 + 1]!);
      for (; at < further.length && further[at] === value; at += 3) {
        isInside ||= overlaps(value, further[at + 1]!, further[at + 2]!);
      }
      if (isInside) picked.push(column.firstValue + value);
    }
    return picked;
  };
}

/** The values that overlap a number or a date, or any of several dates. */
export function overlapPickers(attribute: Attribute, bound: Bound): ValuePicker[] {
  return eachInterval(bound).map((one) => intervalPicker(attribute, { ...bound, ...one }, { ...bound, ...one }));
}

/** The values that are exactly this number or these dates, however they are spelt. */
export function equalPicker(attribute: Attribute, bound: Bound): ValuePicker {
  const [first, ...others] = eachInterval(bound);
  const wanted = others.flatMap(({ low, high }) => [low, high]).join();
  const overlapping = intervalPicker(attribute, bound, bound);
  return (segment) => {
    const column = segment.column(attribute);
    const [intervals, further] = [column.intervals(), column.furtherIntervals()];
    const later = new Map<number, number[]>();
    for (let at = 0; at < further.length; at += 3) {
      later.set(further[at]!, [...(later.get(further[at]!) ?? []), further[at + 1]!, further[at + 2]!]);
    }
    return Array.from(overlapping(segment)).filter((picked) => {
      const value = picked - column.firstValue;
      const isSame = intervals[value * 2] === first!.low && intervals[value * 2 + 1] === first!.high;
      return isSame && (later.get(value)?.join() ?? '') === wanted;
    });
  };
}
