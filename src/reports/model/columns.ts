import { QdbError } from '../../base/errors.js';
import { didYouMean } from '../../base/spelling.js';
import { quoted } from '../../base/text.js';
import { type Attribute, isNumeric, nameKey, type Schema } from '../../schema/schema.js';
import { unknownAttribute } from '../../schema/unknown-attribute.js';
import type { ReportRecord } from './report-record.js';
import { Shown } from './values.js';

/** An attribute, or something computed from a record. It prints as its name. */
export class Column extends Shown {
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
    const found = this.schema.find(name, within);
    if (found.length === 1) return this.of(found[0]!);
    if (found.length > 1) {
      const paths = found.map(({ path }) => path).join(' or ');
      throw new QdbError('usage', `${quoted(name)} could be ${paths}. Give the full name.`);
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
