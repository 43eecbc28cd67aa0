import { IN_FIGURES, inIsoOrder } from '../../schema/dates/in-figures.js';
import { eachInterval } from '../../schema/dates/parsed-date.js';
import { withFullYear } from '../../schema/dates/short-years.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { dateIn } from '../../schema/values.js';
import { INDENT } from '../format-record.js';
import { widthOf } from '../lines.js';
import { type Item, linesOf, outline, reindented, valueIn } from '../outline.js';
import type { Instance } from '../parse-records.js';
import { everyValue, isTooLong } from '../rules.js';
import { type Arrangement, arrange, remainsOf } from './arrange.js';
import type { Mapping, Source } from './mapping.js';
import { hasValue, type Placed } from './placed.js';

/** A value that has come through. */
export interface KeptValue {
  readonly source: Source;
  readonly text: string;
  /** What it said before, if a new DateOrder would have read that as another day. */
  readonly formerDate?: string;
}

export interface MigratedRecord extends Pick<Arrangement, 'lost' | 'unknown'> {
  readonly text: string;
  readonly kept: readonly KeptValue[];
}

/** A line's date in a form that means under the new DateOrder and YearsFrom what it meant under the old. */
function keepingItsDay(typed: string, before: Schema, after: Schema): string {
  const { dateOrder: from, yearsFrom } = before.definition;
  if (from === after.definition.dateOrder && yearsFrom === after.definition.yearsFrom) return typed;
  const meaning = (schema: Schema, text: string) => {
    const date = dateIn(schema, valueIn({ text }));
    return (
      date &&
      eachInterval(date)
        .flatMap(({ low, high }) => [low, high])
        .join()
    );
  };
  const meant = meaning(before, typed);
  const meansTheSame = (text: string) => meaning(after, text) === meant;
  if (!meant || meansTheSame(typed)) return typed;
  const line = typed.replace(/(?<=^[^:]*:\s*)\d.*/, (value) => withFullYear(value, yearsFrom));
  if (meansTheSame(line)) return line;
  const iso = inIsoOrder(line, from);
  return meansTheSame(iso) ? iso : line.replace(IN_FIGURES, '$3$2$1$2$4');
}

function asComments(text: string): string {
  return linesOf(text)
    .map((line) => (/^[ \t]*#|^%0\s/.test(line) ? line : `# ${line}`))
    .join('');
}

const isNamed = ({ item, target, orphaned }: Placed) => target !== undefined || (!orphaned && !!item?.name);

/** Whether all that a group held has gone elsewhere. */
function isEmptied(placed: Placed): boolean {
  const { item, target, children } = placed;
  if (item && (!item.children.some(({ name }) => name) || (target && target.type !== 'group'))) return false;
  return children.every((child) => !isNamed(child) || isEmptied(child));
}

/** Turns an arrangement into lines, which keep their spelling and indent wherever those still read right. */
class RecordWriter {
  text = '';
  readonly kept: KeptValue[] = [];

  constructor(private readonly mapping: Mapping) {}

  write(owner: Placed, outer?: string): void {
    const shallowest = outer === undefined ? 0 : widthOf(outer) + 1;
    let deepest = Number.POSITIVE_INFINITY;
    let usual = outer === undefined ? '' : outer + INDENT;
    for (const placed of owner.children.sort((a, b) => a.line - b.line)) {
      const { item, target } = placed;
      if (!isNamed(placed)) {
        this.text += placed.orphaned ? asComments(item!.text) : item!.text;
      } else if (isEmptied(placed)) {
        if (item) this.text += asComments(remainsOf(item).item!.text);
        this.write(placed);
      } else {
        const width = item && !placed.moved ? widthOf(item.indent) : -1;
        if (width >= shallowest && width <= deepest) usual = item!.indent;
        this.text += item ? this.#linesOf(item, usual) : `${usual}${target!.name}:\n`;
        this.write(placed, usual);
        const opens = target ? target.type === 'group' : item!.meaning!.opens;
        deepest = opens ? widthOf(usual) : Number.POSITIVE_INFINITY;
      }
    }
  }

  #linesOf(item: Item<Source>, indent: string): string {
    const source = item.meaning!;
    const { attribute, target } = source;
    const named = source.respelt ? item.indent + target!.name + item.text.slice(item.text.indexOf(':')) : item.text;
    const lines = reindented(named, item.indent, indent);
    if (!target || target.type === 'group' || !hasValue(item)) return lines;
    const isDate = target.type === 'date' && attribute?.type === 'date';
    const dated = isDate ? keepingItsDay(lines, this.mapping.before, this.mapping.after) : lines;
    const text = valueIn(item);
    this.kept.push(dated === lines ? { source, text } : { source, text: valueIn({ text: dated }), formerDate: text });
    return dated;
  }
}

/** A record's text, in UTF-8 with a line feed after each line, as the new Schema needs it. */
export function migrateRecord(mapping: Mapping, text: string): MigratedRecord {
  const { record, lost, unknown } = arrange(outline(text, mapping.interpret));
  const writer = new RecordWriter(mapping);
  writer.write(record);
  return { text: writer.text, kept: writer.kept, lost, unknown };
}

/** Whether the one reader of the format finds in the new text exactly the values that were put there. */
export function readsBack({ kept }: MigratedRecord, fields: readonly Instance[]): boolean {
  const read = everyValue(fields);
  const put = kept.filter(({ text }) => !isTooLong(text));
  const isAt = (index: number, attribute: Attribute | undefined, text: string) =>
    read[index]!.attribute === attribute && read[index]!.text === text;
  return read.length === put.length && put.every(({ source, text }, index) => isAt(index, source.target, text));
}
