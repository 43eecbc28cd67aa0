import { quoted } from '../../base/text.js';
import type { OrderedType } from '../../keywords/layout.js';
import type { Snapshot } from '../../keywords/snapshot.js';
import { isRelativeDate } from '../../schema/relative-dates.js';
import { type Attribute, Schema } from '../../schema/schema.js';
import { intervalOf, typeProblem } from '../../schema/values.js';
import type { QuerySource } from '../context.js';
import { liveHolders } from '../live-holders.js';
import type { PlanOfKind } from '../plan.js';

/** About so many of an attribute's distinct values are tried in each type. */
const TRIED_VALUES = 2000;
/** The same where a range only passes text over, since it may then do so with every attribute. */
const GLANCED_VALUES = 24;

/** A type that an attribute could be given, under a Schema that may differ from the present one in `DateOrder`. */
interface Typing {
  readonly type: OrderedType;
  readonly schema: Schema;
}

/** Those in which the range's ends can be read, the narrowest first. */
function typingsFor(schema: Schema, ends: readonly string[]): Typing[] {
  const { definition } = schema;
  const swapped = new Schema({ ...definition, dateOrder: definition.dateOrder === 'mdy' ? 'dmy' : 'mdy' });
  const typings: Typing[] = [
    { type: 'integer', schema },
    { type: 'real', schema },
    { type: 'date', schema },
    { type: 'date', schema: swapped },
  ];
  const reads = ({ type, schema }: Typing, end: string) =>
    type === 'date' ? isRelativeDate(end) || intervalOf(schema, type, end) : intervalOf(schema, 'real', end);
  return typings.filter((typing) => ends.every((end) => reads(typing, end)));
}

function sampleValues(snapshot: Snapshot, attribute: Attribute, most: number): { text: string; uses: number }[] {
  const total = snapshot.segments.reduce((sum, segment) => sum + segment.column(attribute).valueCount, 0);
  const step = Math.ceil(total / most);
  return snapshot.segments.flatMap((segment) => {
    const column = segment.column(attribute);
    const sample = [];
    for (let value = 0; value < column.valueCount; value += step) {
      const uses = liveHolders(snapshot, segment, column.firstValue + value).length;
      if (uses > 0) sample.push({ text: column.text(value), uses });
    }
    return sample;
  });
}

/** The typing that reads the most of an attribute's values, and their share. */
function bestTyping(snapshot: Snapshot, attribute: Attribute, typings: readonly Typing[]) {
  const sample = sampleValues(snapshot, attribute, TRIED_VALUES);
  const usesOf = (values: typeof sample) => values.reduce((sum, { uses }) => sum + uses, 0);
  const shares = typings.map((typing) => {
    const read = sample.filter(({ text }) => intervalOf(typing.schema, typing.type, text));
    return { ...typing, attribute, share: usesOf(read) / (usesOf(sample) || 1) };
  });
  return shares.reduce((best, other) => (other.share > best.share ? other : best));
}

/** Whether a text attribute looks like one that lacks its type. Identifiers do not, nor do titles with a year in them. */
function seemsUntyped(snapshot: Snapshot, attribute: Attribute, typings: readonly Typing[]): boolean {
  if (attribute.unique || attribute.separators === '') return false;
  const sample = sampleValues(snapshot, attribute, GLANCED_VALUES);
  const isValue = (text: string) =>
    typings.some(({ schema, type }) => {
      const interval = intervalOf(schema, type, text);
      return interval && !interval.hasWords;
    });
  return sample.length > 0 && sample.filter(({ text }) => isValue(text)).length * 2 >= sample.length;
}

function wayOut(source: QuerySource, { attribute, type, schema, share }: ReturnType<typeof bestTyping>): string {
  const { path, choices = [], defaultValues } = attribute;
  const misfit = [...choices, ...defaultValues].find((text) => typeProblem(schema, { ...attribute, type }, text));
  if (misfit) return `To give ${path} the type ${type}, first take ${quoted(misfit)} out of its options in the Schema.`;
  const order = schema === source.snapshot.schema ? '' : ` --setting DateOrder=${schema.definition.dateOrder}`;
  const doubt = share < 0.5 ? ', though most of its values would not fit' : '';
  return `To give it a type${doubt}: qdb schemamod ${source.shellName} --type ${path}=${type}${order}`;
}

/** For a range of numbers or dates that met text: what it did with that, and the command that mends it. */
export function textRangeWarnings(source: QuerySource, term: PlanOfKind<'values'>): string[] {
  const { snapshot } = source;
  const { ends, isPhrase } = term.textRange!;
  const typings = typingsFor(snapshot.schema, ends);
  const hasTyped = term.ranged !== undefined;
  const texts = term.attributes.filter(
    (one) => typings.length > 0 && one.type === 'string' && (!hasTyped || seemsUntyped(snapshot, one, typings)),
  );
  const all = texts.map((attribute) => bestTyping(snapshot, attribute, typings)).sort((a, b) => b.share - a.share);
  const likely = all.filter(({ share }) => share >= 0.5);
  // Among titles or codes, 1914-1918 is meant as it is written.
  return (likely.length > 0 || isPhrase || hasTyped ? likely : all.slice(0, 1)).map((best) => {
    const kind = best.type === 'date' ? 'dates' : 'numbers';
    const asWords = hasTyped ? 'passes over its' : 'compares words, and not';
    const does = isPhrase ? 'finds those words, and not a range of' : asWords;
    return `${best.attribute.path} is text, so ${quoted(term.label)} ${does} ${kind}. ${wayOut(source, best)}`;
  });
}
