// A report's records and their columns. They share a file since each is defined by the other.

import { compareKeys } from '../../base/compare-keys.js';
import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { capitalized, quoted } from '../../base/text.js';
import type { Hit } from '../../query/answer.js';
import { instancesOf, type TextValues } from '../../records/values.js';
import type { Relation } from '../../relation/relation.js';
import { type Attribute, isInside, isNumeric, lineageOf, nameKey, type Schema } from '../../schema/schema.js';
import { soleAttribute, unknownAttribute } from '../../schema/unknown-attribute.js';
import { brokenLinkText } from '../../schema/values.js';
import { filingKey, fold } from '../../schema/words.js';
import { Absent, listOf, Ordered, Printable, shownValue, textOf } from './values.js';

/** An attribute, one `behind` a link, or something computed from a record. It prints as its name. */
export class Column extends Printable {
  readonly label: string;

  constructor(
    readonly text: string,
    readonly attribute?: Attribute,
    readonly compute?: (record: ReportRecord) => unknown,
    /** For `Maker.Born`, the target's column. `attribute` is then the link. */
    readonly behind?: Column,
  ) {
    super();
    // Alone in a heading, "Name" would not say whose.
    const named = attribute?.parent && /^name$/i.test(attribute.name) ? attribute.parent : attribute;
    const words = (named?.label ?? text).replace(/(?<=\p{Ll})(?=\p{Lu})|_/gu, ' ').trim();
    const own = attribute?.verboseName ?? capitalized(words);
    this.label = behind ? `${own}: ${behind.label}` : own;
  }

  /** The attribute whose values it has. */
  get source(): Attribute | undefined {
    return this.behind ? this.behind.source : this.attribute;
  }

  get numeric(): boolean {
    return this.source !== undefined && isNumeric(this.source);
  }
}

/** A value of a link. It prints as its target's title, and its `text` is the key. */
export class Linked extends Ordered {
  constructor(
    readonly text: string,
    private readonly title: string,
    readonly target: ReportRecord | undefined,
    /** What a name behind it gives if it leads nowhere. */
    readonly absent: Absent,
  ) {
    super();
  }

  /** Two people of one name are two. */
  get identity(): string {
    return this.target ? `\0${this.target.columns.relation.folder} ${this.target.hit.id}` : fold(this.title);
  }

  compare(other: unknown): number {
    return compareKeys(filingKey(this.title), filingKey(textOf(other)));
  }

  /** To text, by its key or by its title. */
  override equals(other: unknown): boolean {
    if (other instanceof Linked) return other.identity === this.identity;
    return [this.text, this.title].some((text) => fold(text) === fold(textOf(other)));
  }

  override toString(): string {
    return this.title;
  }
}

/** Where a link leads, and what has been fetched from there, by key. */
interface Target {
  readonly columns: Columns;
  readonly records: Map<string, { readonly title: string; readonly record: ReportRecord } | undefined>;
}

/** All that can be asked of a report's records, by name. */
export class Columns {
  readonly #stored: readonly Column[];
  readonly #computed = new Map<string, Column>();
  readonly #found = new Map<string, Column>();

  readonly schema: Schema;
  /** For each link that can be followed. */
  readonly targets = new Map<Attribute, Target>();

  constructor(readonly relation: Relation) {
    this.schema = relation.schema;
    this.#stored = this.schema.all.map((attribute) => new Column(attribute.path, attribute));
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
    return this.#computed.has(nameKey(name)) || this.schema.find(name).length > 0 || this.#split(name) !== undefined;
  }

  /** The lack of a column's value. A name in it, or behind it, is still checked. */
  absent({ attribute, behind }: Column): Absent {
    const target = attribute && this.targets.get(attribute)?.columns;
    if (target) return behind ? target.absent(behind) : new Absent((name) => target.absent(target.find(name)));
    if (attribute?.type === 'group') return new Absent((name) => this.absent(this.find(name, attribute)));
    // Nothing is known of a relation that is missing.
    return attribute?.link ? new Absent(() => this.absent(this.of(attribute))) : new Absent();
  }

  /** A name such as `Maker.Born`, as its link and the rest. */
  #split(name: string, within?: Attribute): { link: Attribute; rest: string } | undefined {
    for (const { index } of name.matchAll(/\./g)) {
      const start = name.slice(0, index);
      if (!this.schema.find(start, within).some(({ link }) => link)) continue;
      return { link: soleAttribute(this.schema, start, within)!, rest: name.slice(index + 1) };
    }
    return undefined;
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
    const { link, rest } = this.#split(name, within) ?? {};
    if (link) {
      const behind = this.targets.get(link)?.columns.find(rest) ?? new Column(rest!);
      return new Column(`${link.path}.${behind.text}`, link, undefined, behind);
    }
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
    const { attribute, behind } = column;
    if (!attribute) return this.#compute(column);
    const steps = this.#stepsTo(attribute);
    const found = steps
      .reduce<(TextValues | string)[]>(
        (owners, step) => owners.flatMap((owner) => instancesOf(owner as TextValues, step)),
        [this.values],
      )
      .map((instance) => this.#valueOf(attribute, instance));
    const each = behind ? found.map((link) => (link as Linked).target?.get(behind)) : found;
    const values = behind ? each.flatMap(listOf) : found;
    if (values.length === 0) return this.columns.absent(column);
    return values.length > 1 || each.some(Array.isArray) || steps.some(({ repeats }) => repeats) ? values : values[0];
  }

  #valueOf(attribute: Attribute, instance: TextValues | string): unknown {
    const { columns, hit } = this;
    if (typeof instance !== 'string') return new ReportRecord(columns, hit, instance, attribute);
    if (!attribute.link) return shownValue(columns, attribute, instance, hit);
    const { title = brokenLinkText(instance), record } = columns.targets.get(attribute)?.records.get(instance) ?? {};
    return new Linked(instance, title, record, columns.absent(columns.of(attribute)));
  }

  /** Itself once for each instance of an attribute, as if that were the only one. */
  per(attribute: Attribute): ReportRecord[] {
    const copies = narrowed(this.values, this.#stepsTo(attribute));
    return copies.map((values) => new ReportRecord(this.columns, this.hit, values, this.group));
  }

  /** Itself with only those instances of a group, or values of a link, that pass a test. */
  keeping(group: Attribute, test: (instance: unknown) => boolean): ReportRecord {
    const prune = (values: TextValues, [step, ...rest]: readonly Attribute[]): TextValues[] => {
      const kept = (instancesOf(values, step!) as TextValues[]).flatMap((instance) => {
        if (rest.length > 0) return prune(instance, rest);
        return test(this.#valueOf(group, instance)) ? [instance] : [];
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

  /** The attributes that lead from this record or group down to that one. */
  #stepsTo(attribute: Attribute): Attribute[] {
    const lineage = lineageOf(attribute);
    if (!this.group) return lineage;
    if (isInside(attribute, this.group)) return lineage.slice(lineage.indexOf(this.group) + 1);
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
