// A report's records and their columns. They share a file since each is defined by the other.
import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import type { Hit } from '../../query/answer.js';
import { instancesOf, type TextValues } from '../../records/values.js';
import { type Attribute, isInside, isNumeric, nameKey, type Schema } from '../../schema/schema.js';
import { soleAttribute, unknownAttribute } from '../../schema/unknown-attribute.js';
import { Absent, listOf, Printable, shownValue, textOf } from './values.js';

/** An attribute, or something computed from a record. It prints as its name. */
export class Column extends Printable {
  readonly label: string;

  constructor(
    readonly text: string,
    readonly attribute?: Attribute,
    readonly compute?: (record: ReportRecord) => unknown,
  ) {
    super();
    // Alone in a heading, "Name" would not say whose.
    const named = attribute?.parent && /^name$/i.test(attribute.name) ? attribute.parent : attribute;
    const words = (named?.label ?? text).replace(/(?<=\p{Ll})(?=\p{Lu})|_/gu, ' ').trim();
    this.label = attribute?.verboseName ?? words.charAt(0).toUpperCase() + words.slice(1);
  }

  get numeric(): boolean {
    return this.attribute !== undefined && isNumeric(this.attribute);
  }
}

/** All that can be asked of a report's records, by name. */
export class Columns {
  readonly #stored: readonly Column[];
  readonly #computed = new Map<string, Column>();
  readonly #found = new Map<string, Column>();

  constructor(readonly schema: Schema) {
    this.#stored = schema.all.map((attribute) => new Column(attribute.path, attribute));
  }

  /** What stands for a group or a whole record. A private part has to be named, or lie in a private group that was. */
  partsOf(group: Attribute | undefined): Attribute[] {
    return (group?.children ?? this.schema.attributes).filter((part) => !part.private || group?.private);
  }

  of(attribute: Attribute): Column {
    return this.#stored[attribute.index]!;
  }

  define(name: string, compute: (record: ReportRecord) => unknown): Column {
    const column = new Column(name, undefined, compute);
    this.#computed.set(nameKey(name), column);
    return column;
  }

  has(name: string): boolean {
    return this.#computed.has(nameKey(name)) || this.schema.find(name).length > 0;
  }

  /** By name or alias, in any case. `others` are further names that a misspelt one might have meant. */
  find(name: unknown, within?: Attribute, others: readonly string[] = []): Column {
    if (name instanceof Column) return name;
    const key = `${within?.index} ${name}`;
    const column = this.#found.get(key) ?? this.#lookUp(String(name), within, others);
    this.#found.set(key, column);
    return column;
  }

  #lookUp(name: string, within: Attribute | undefined, others: readonly string[]): Column {
    const computed = within ? undefined : this.#computed.get(nameKey(name));
    if (computed) return computed;
    const found = soleAttribute(this.schema, name, within);
    if (found) return this.of(found);
    const usual = unknownAttribute(this.schema, name, within);
    const ours = [...this.#computed.values()]
      .map(({ text }) => text)
      .filter((text) => !within && text.startsWith('_') === name.startsWith('_'));
    const hint = didYouMean(name, [...ours, ...others]);
    const isOurs = hint && (name.startsWith('_') || !usual.includes('Did you mean'));
    throw new QdbError('usage', isOurs ? `Unknown name ${quoted(name)}.${hint}` : usual);
  }
}

const UNDER_WAY = Symbol('under way');

/** The attributes that lead from a group, or from the top, down to this one. */
function stepsTo(attribute: Attribute, from: Attribute | undefined): Attribute[] {
  return attribute.parent === from ? [attribute] : [...stepsTo(attribute.parent!, from), attribute];
}

/** A copy of the values for each instance at the end of the steps, with only that instance and those that it is in. */
function narrowed(values: TextValues, [step, ...rest]: readonly Attribute[]): TextValues[] {
  return instancesOf(values, step!)
    .flatMap((instance) => (rest.length > 0 ? narrowed(instance as TextValues, rest) : [instance]))
    .map((instance) => ({ ...values, [step!.name]: instance }));
}

/** A record, or an instance of one of its groups, as a template sees it. */
export class ReportRecord {
  #computed: Map<Column, unknown> | undefined;

  constructor(
    readonly columns: Columns,
    readonly hit: Hit,
    private readonly values: TextValues = hit.values,
    readonly group?: Attribute,
  ) {}

  /** A list if the attribute can have several values here, else its one value. */
  get(name: unknown): unknown {
    const column = this.columns.find(name, this.group);
    const { attribute } = column;
    if (!attribute) return this.#compute(column);
    const steps = this.#stepsTo(attribute);
    const found = steps
      .reduce<(TextValues | string)[]>(
        (owners, step) => owners.flatMap((owner) => instancesOf(owner as TextValues, step)),
        [this.values],
      )
      .map((instance) =>
        typeof instance === 'string'
          ? shownValue(this.columns.schema, attribute, instance, this.hit)
          : new ReportRecord(this.columns, this.hit, instance, attribute),
      );
    if (found.length === 0) return new Absent(attribute);
    return found.length > 1 || steps.some(({ repeats }) => repeats) ? found : found[0];
  }

  /** Itself once for each instance of an attribute, as if that were the only one. */
  per(attribute: Attribute): ReportRecord[] {
    const copies = narrowed(this.values, this.#stepsTo(attribute));
    return copies.map((values) => new ReportRecord(this.columns, this.hit, values, this.group));
  }

  /** Itself with only those instances of a group that pass a test. */
  keeping(group: Attribute, test: (instance: ReportRecord) => boolean): ReportRecord {
    const prune = (values: TextValues, [step, ...rest]: readonly Attribute[]): TextValues[] => {
      const kept = (instancesOf(values, step!) as TextValues[]).flatMap((instance) => {
        if (rest.length > 0) return prune(instance, rest);
        return test(new ReportRecord(this.columns, this.hit, instance, group)) ? [instance] : [];
      });
      return kept.length > 0 ? [{ ...values, [step!.name]: kept }] : [];
    };
    const steps = this.#stepsTo(group);
    const [values = { ...this.values, [steps[0]!.name]: [] }] = prune(this.values, steps);
    return new ReportRecord(this.columns, this.hit, values, this.group);
  }

  /** Its own values on one line, or those of its groups if it has none. */
  toString(): string {
    const children = this.columns.partsOf(this.group);
    const texts = (some: readonly Attribute[]) => some.flatMap((child) => listOf(this.get(this.columns.of(child))));
    const own = texts(children.filter(({ type }) => !['group', 'image', 'region'].includes(type)));
    return (own.length > 0 ? own : texts(children)).map(textOf).join(' · ');
  }

  toJSON(): TextValues {
    return this.values;
  }

  #stepsTo(attribute: Attribute): Attribute[] {
    if (!this.group || isInside(attribute, this.group)) return stepsTo(attribute, this.group);
    throw new QdbError('usage', `${attribute.path} is not in ${this.group.path}.`);
  }

  #compute(column: Column): unknown {
    this.#computed ??= new Map();
    if (!this.#computed.has(column)) {
      this.#computed.set(column, UNDER_WAY);
      this.#computed.set(column, column.compute!(this) ?? new Absent());
    }
    const value = this.#computed.get(column);
    if (value === UNDER_WAY) throw new QdbError('usage', `${column} is computed from itself.`);
    return value;
  }
}
