import type { RangeEnd } from '../../../grammar/query-tree.js';
import { orderedType } from '../../keywords/layout.js';
import { resolveRelativeDate } from '../../schema/relative-dates.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { type Interval, intervalOf, typedValue } from '../../schema/values.js';
import type { ValuePicker } from '../plan.js';

/** A number or a date in a query, as one attribute reads it. */
export interface Bound extends Interval {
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

/** The values of a number or date attribute that overlap the range; with `whole`, that are exactly it. */
export function intervalPicker(attribute: Attribute, low?: Bound, high?: Bound, whole = false): ValuePicker {
  const from = low ? (low.included ? low.low : low.high) : Number.NEGATIVE_INFINITY;
  const to = high ? (high.included ? high.high : high.low) : Number.POSITIVE_INFINITY;
  return (segment) => {
    const column = segment.column(attribute);
    const intervals = column.intervals();
    /** For a value that ties with an end of the range: whether it is inside after all. */
    const staysInside = (value: number, bound: Bound | undefined, side: 1n | -1n) => {
      const own = bound?.exact === undefined ? undefined : typedValue(attribute, column.text(value));
      if (typeof own === 'bigint' && own !== bound!.exact) return (own - bound!.exact!) * side > 0n;
      return bound?.included ?? true;
    };
    const picked: number[] = [];
    for (let value = 0; value < column.valueCount; value++) {
      const start = intervals[value * 2]!;
      const end = intervals[value * 2 + 1]!;
      if (!(end >= from && start <= to) || (whole && (start !== from || end !== to))) continue;
      if (end === from && !staysInside(value, low, 1n)) continue;
      if (start === to && !staysInside(value, high, -1n)) continue;
      picked.push(column.firstValue + value);
    }
    return picked;
  };
}
