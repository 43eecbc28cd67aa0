import type Big from 'big.js';
import { Drop, toValue } from 'liquidjs';
import { compareKeys } from '../../base/compare-keys.js';
import type { StoredRecord } from '../../records/stored-record.js';
import type { Relation } from '../../relation/relation.js';
import { eachInterval, placeOf } from '../../schema/dates/parsed-date.js';
import { exactNumber, formatNumber } from '../../schema/printf.js';
import { type Attribute, isNumeric, type Schema } from '../../schema/schema.js';
import { dateIn, displayValue, typedValue, typeProblem } from '../../schema/values.js';

/** No number in a report has more digits, so that exact arithmetic stays quick. */
export const MOST_DIGITS = 1000;

/** A value that prints as text, and is more than its text to filters. */
export abstract class Printable extends Drop {
  /** As it is stored. */
  abstract readonly text: string;

  override valueOf(): string {
    return this.toString();
  }

  override toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

/** What has an order of its own. The methods are those that Liquid's operators look for. */
export abstract class Ordered extends Printable {
  /** NaN where the two cannot be compared. */
  abstract compare(other: unknown): number;

  equals(other: unknown): boolean {
    return this.compare(other) === 0 || toValue(other) === this.text;
  }
  gt(other: unknown): boolean {
    return this.compare(other) > 0;
  }
  geq(other: unknown): boolean {
    return this.compare(other) >= 0;
  }
  lt(other: unknown): boolean {
    return this.compare(other) < 0;
  }
  leq(other: unknown): boolean {
    return this.compare(other) <= 0;
  }
}

/** The exact number that a value is, if it is one. */
export function decimalOf(value: unknown): Big | undefined {
  if (value instanceof Amount) return value.exact;
  const text = String(toValue(value)).trim();
  if (text.length > MOST_DIGITS || typeof typedValue({ type: 'real' }, text) === 'string') return undefined;
  const exact = exactNumber(text);
  return Math.abs(exact.e) <= MOST_DIGITS ? exact : undefined;
}

/** A number, exact in decimal. */
export class Amount extends Ordered {
  constructor(
    readonly exact: Big,
    readonly format: string | undefined,
    /** How many values it should have taken in, but which are not numbers. */
    readonly leftOut = 0,
    readonly text = exact.toFixed(),
  ) {
    super();
  }

  compare(other: unknown): number {
    const exact = decimalOf(other);
    return exact ? this.exact.cmp(exact) : Number.NaN;
  }

  override toString(): string {
    const { exact, format, leftOut } = this;
    const shown = format ? formatNumber(format, exact).trim() : this.text;
    return leftOut > 0 ? `${shown} (${leftOut} left out)` : shown;
  }
}

export class DateValue extends Ordered {
  constructor(
    readonly text: string,
    private readonly schema: Schema,
    private readonly attribute: Attribute,
  ) {
    super();
  }

  get date() {
    return dateIn(this.schema, this.text);
  }

  /** The second at which it sorts. */
  get place(): number | undefined {
    const { date } = this;
    return date && placeOf(date);
  }

  /** Dates that overlap are equal, as in a query. */
  compare(other: unknown): number {
    const text = other instanceof Printable ? other.text : String(other);
    const [own, theirs] = [this.date, dateIn(this.schema, text)];
    if (!own || !theirs) return Number.NaN;
    const overlaps = eachInterval(own).some((a) =>
      eachInterval(theirs).some((b) => a.low <= b.high && b.low <= a.high),
    );
    return overlaps ? 0 : compareKeys(placeOf(own), placeOf(theirs));
  }

  override toString(): string {
    return displayValue(this.schema, this.attribute, this.text).trim();
  }
}

/** Where a number should be, but is not. */
export class Mistyped extends Printable {
  constructor(
    readonly text: string,
    readonly problem: string,
  ) {
    super();
  }
}

export class Picture extends Printable {
  constructor(
    readonly text: string,
    readonly record: StoredRecord,
    readonly relation: Relation,
  ) {
    super();
  }
}

/** A picture as a `data:` address. */
export class Thumbnail extends Printable {
  constructor(
    readonly text: string,
    readonly portrait: boolean,
  ) {
    super();
  }
}

/** Text that is spelt for its kind of file already, and must not be escaped again. */
export class Markup extends Printable {
  constructor(readonly text: string) {
    super();
  }
}

/** Counts as nil, and still knows which names are misspelt in what it lacks. */
export class Absent extends Drop {
  /** `find` looks up a name in the group, or behind the link, that is absent. */
  constructor(readonly find?: (name: unknown) => Absent) {
    super();
  }

  override valueOf(): null {
    return null;
  }

  toJSON(): null {
    return null;
  }
}

export const isAbsent = (value: unknown): boolean => toValue(value instanceof Printable ? '' : value) == null;

/** The values in a list, or a lone value, without those that are absent. */
export function listOf(value: unknown): unknown[] {
  return (Array.isArray(value) ? value : [value]).filter((item) => !isAbsent(item));
}

export const textOf = (value: unknown): string => (isAbsent(value) ? '' : String(toValue(value)));

export function shownValue(
  { schema, relation }: { schema: Schema; relation: Relation },
  attribute: Attribute,
  text: string,
  record: StoredRecord,
): unknown {
  if (attribute.type === 'date') return new DateValue(text, schema, attribute);
  if (attribute.type === 'image') return new Picture(text, record, relation);
  if (!isNumeric(attribute)) return text;
  const problem = typeProblem(schema, attribute, text);
  const exact = problem ? undefined : decimalOf(text);
  if (exact) return new Amount(exact, attribute.format, 0, text);
  return new Mistyped(text, `Record ${record.id}: ${problem ?? `${attribute.path} has over ${MOST_DIGITS} digits`}`);
}
