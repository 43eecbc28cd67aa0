import { joinBytes, utf8Bytes, utf8Text } from '../base/bytes.js';
import { firstWhere } from '../base/number-list.js';
import type { Attribute } from '../schema/schema.js';
import { formatInstances, formatValue, INDENT } from './format-record.js';
import { CONTINUATION, LineReader } from './line-reader.js';
import { widthOf } from './lines.js';
import { pairInstances } from './pair-instances.js';
import {
  byAttribute,
  bySchemaOrder,
  type Entry,
  type Field,
  type Instance,
  isPresent,
  pastLine,
} from './parse-records.js';

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  /** That new lines go into. */
  readonly group?: Field;
}

/** Where a group ends, its own new lines go before those of what is around it. */
function innermostFirst(a: Splice, b: Splice): number {
  return (b.group?.start ?? -1) - (a.group?.start ?? -1);
}

function presentInOrder(instances: readonly Instance[]): Instance[] {
  return instances.filter(isPresent).sort(bySchemaOrder);
}

function isSameInstance(a: Instance, b: Instance): boolean {
  return a.attribute === b.attribute && a.text === b.text && (a.text !== '' || areSameInstances(a.fields, b.fields));
}

export function areSameInstances(a: readonly Instance[], b: readonly Instance[]): boolean {
  const [left, right] = [presentInOrder(a), presentInOrder(b)];
  return left.length === right.length && left.every((instance, index) => isSameInstance(instance, right[index]!));
}

/** The fields of a record or group, with what is worked out once for all its attributes. */
class Siblings {
  readonly of: (attribute: Attribute) => readonly Field[];
  areIndentedAlike: boolean | undefined;
  /** For each place, the first attribute of the Schema that stands there or later. It ascends. */
  #firstFrom: number[] | undefined;

  constructor(
    readonly fields: readonly Field[],
    readonly group?: Field,
  ) {
    this.of = byAttribute(fields);
  }

  /** The last field whose attribute the Schema has before this one. */
  lastBefore({ index }: Attribute): Field | undefined {
    let first = Number.POSITIVE_INFINITY;
    this.#firstFrom ??= this.fields
      .toReversed()
      .map(({ attribute }) => {
        first = Math.min(first, attribute.index);
        return first;
      })
      .reverse();
    const firstFrom = this.#firstFrom;
    return this.fields[firstWhere(0, firstFrom.length, (at) => firstFrom[at]! >= index) - 1];
  }
}

/** Works out the fewest changes of lines that give a record new values, and leave each other line in its group. */
class Patcher {
  readonly #splices: Splice[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    private readonly entry: Entry,
  ) {}

  /** The patched text of a stretch that has all the changes. */
  patched(start = 0, end = this.bytes.length): Uint8Array {
    const parts: Uint8Array[] = [];
    let at = start;
    for (const splice of this.#splices.sort((a, b) => a.start - b.start || a.end - b.end || innermostFirst(a, b))) {
      parts.push(this.bytes.subarray(at, splice.start), utf8Bytes(splice.text));
      at = splice.end;
    }
    parts.push(this.bytes.subarray(at, end));
    return joinBytes(parts);
  }

  /** Gives an attribute new instances in a group, or else in the record itself. */
  replace(attribute: Attribute, news: readonly Instance[], siblings: Siblings): void {
    const { fields: olds, group } = siblings;
    const own = siblings.of(attribute);
    if (areSameInstances(own, news)) return;
    const end = group ? this.#endOf(group) : this.entry.end;
    const before = own[0] ? undefined : siblings.lastBefore(attribute);
    let place = own[0]?.start ?? (before ? this.#endOf(before) : (olds[0]?.start ?? end));
    // Lines are moved as they stand, which is safe only among neighbours that are all indented alike.
    const canMove = () => new Set(this.#indentsAround(olds, end)).size === 1;
    for (const { old, fresh, moved } of pairInstances(own, news)) {
      if (moved) siblings.areIndentedAlike ??= canMove();
      const movesLines = siblings.areIndentedAlike;
      if (old && fresh) this.change(old, fresh);
      else if (old && moved && movesLines) this.#splices.push({ start: old.start, end: this.#endOf(old), text: '' });
      else if (old) this.remove(old);
      else if (moved && movesLines) {
        this.#splices.push({ start: place, end: place, text: this.#changed(moved as Field, fresh!), group });
      } else {
        // As deep as the line that follows, which a new group would otherwise take in.
        const [next] = this.#namedLines(place, end);
        const model = next ?? olds.at(-1)?.start;
        const indent = model === undefined ? this.#indentIn(group) : this.#lineAt(model).indent;
        this.#splices.push({ start: place, end: place, text: formatInstances([fresh!], indent), group });
      }
      if (old) place = this.#endOf(old);
    }
  }

  remove(old: Field): void {
    const { start } = old;
    const end = this.#endOf(old);
    // Its bare name stays where a deeper line follows, which would otherwise fall into a group further up.
    const [next] = this.#namedLines(end, this.entry.end);
    const isNeeded = next !== undefined && this.#lineAt(next).width > this.#lineAt(start).width;
    const bare = isNeeded ? `${utf8Text(this.bytes, start, this.#lineAt(start).colon)}:\n` : '';
    this.#splices.push({ start, end, text: bare + this.#leftOver(old) });
  }

  /** Puts one line of the same name, with this value, in the place of a group's lines. */
  collapse(group: Field, value: string): void {
    const { colon, indent } = this.#lineAt(group.start);
    const text = `:${value ? formatValue(value, indent) : '\n'}${this.#leftOver(group)}`;
    this.#splices.push({ start: colon, end: this.#endOf(group), text });
  }

  /** The indent of each field, and of the first named line after it. */
  #indentsAround(fields: readonly Field[], end: number): string[] {
    return fields.flatMap((field) => {
      const [next = field.start] = this.#namedLines(this.#endOf(field), end);
      return [field.start, next].map((start) => this.#lineAt(start).indent);
    });
  }

  /** A field's own lines, with new values. */
  #changed(old: Field, fresh: Instance): string {
    const patcher = new Patcher(this.bytes, this.entry);
    patcher.change(old, fresh);
    return utf8Text(patcher.patched(old.start, this.#endOf(old)));
  }

  change(old: Field, fresh: Instance): void {
    if (isSameInstance(old, fresh)) return;
    if (old.attribute.type !== 'group') {
      const { colon, indent } = this.#lineAt(old.start);
      const start = colon + 1;
      const text = formatValue(fresh.text, indent) + this.#leftOver(old);
      this.#splices.push({ start, end: old.end, text });
      return;
    }
    const [siblings, newsOf] = [new Siblings(old.fields, old), byAttribute(fresh.fields)];
    for (const child of old.attribute.children) this.replace(child, newsOf(child), siblings);
  }

  /** The lines within a field that are not its values. Mistakes become comments: they have lost their place. */
  #leftOver(field: Field): string {
    const isGroup = field.attribute.type === 'group';
    const end = this.#endOf(field);
    let kept = '';
    if (!isGroup && pastLine(this.bytes, field.start) === end) return kept;
    for (let at = field.start, place = 0; at < end; ) {
      while (place < field.fields.length && field.fields[place]!.start < at) place++;
      const inner = field.fields[place]?.start === at ? field.fields[place] : undefined;
      const next = inner ? this.#endOf(inner) : pastLine(this.bytes, at);
      const line = utf8Text(this.bytes, at, next);
      if (inner) kept += this.#leftOver(inner);
      else if (/^[ \t]*#/.test(line)) kept += line;
      else if (isGroup && !(at === field.start && /^[^:]*:[ \t]*\n$/.test(line))) kept += `# ${line}`;
      at = next;
    }
    return kept;
  }

  /** Past a field's lines; for a group, also past the unread lines that are indented under it. */
  #endOf(field: Field): number {
    if (field.attribute.type !== 'group') return field.end;
    const width = this.#lineAt(field.start).width;
    let { end } = field;
    for (let at = end; at < this.entry.end; at = pastLine(this.bytes, at)) {
      const line = this.#lineAt(at);
      if (line.first === CONTINUATION || line.width > width) end = pastLine(this.bytes, at);
      else if (line.name) break;
    }
    return end;
  }

  /** For the first field of a group or of the record: no deeper than any unknown name in it. */
  #indentIn(group: Field | undefined): string {
    if (!group) return '';
    const unknown = [...this.#namedLines(group.end, this.#endOf(group))].map((at) => this.#lineAt(at).indent);
    return unknown.sort((a, b) => widthOf(a) - widthOf(b))[0] ?? this.#lineAt(group.start).indent + INDENT;
  }

  /** The starts of the lines whose indent counts: those with a name, known or not. */
  *#namedLines(from: number, to: number): Generator<number> {
    for (let at = from; at < to; at = pastLine(this.bytes, at)) if (this.#lineAt(at).name) yield at;
  }

  #lineAt(start: number): LineReader {
    return new LineReader(this.bytes).read(start);
  }
}

/**
 * A record's text with some top-level attributes given new instances. Every other line stays as it is,
 * comments and mistakes included. `bytes` must be UTF-8 with line feeds, and end in one.
 */
export function patchRecord(
  bytes: Uint8Array,
  entry: Entry,
  changes: ReadonlyMap<Attribute, readonly Instance[]>,
): string {
  return utf8Text(patchedBytes(bytes, entry, changes));
}

/** As `patchRecord`, in UTF-8. */
export function patchedBytes(
  bytes: Uint8Array,
  entry: Entry,
  changes: ReadonlyMap<Attribute, readonly Instance[]>,
): Uint8Array {
  const patcher = new Patcher(bytes, entry);
  const siblings = new Siblings(entry.fields);
  for (const [attribute, instances] of [...changes].sort(([a], [b]) => a.index - b.index)) {
    patcher.replace(attribute, instances, siblings);
  }
  return patcher.patched();
}

/** As `patchRecord`, taking these fields out, at whatever depth they lie. */
export function withoutFields(bytes: Uint8Array, entry: Entry, fields: readonly Field[]): string {
  return withValues(bytes, entry, new Map(), fields);
}

/** As `patchRecord`, giving these fields new values and taking those out. A group that gets a value loses its own. */
export function withValues(
  bytes: Uint8Array,
  entry: Entry,
  texts: ReadonlyMap<Field, string>,
  removed: readonly Field[] = [],
): string {
  const patcher = new Patcher(bytes, entry);
  for (const [field, text] of texts) {
    if (field.attribute.type === 'group') patcher.collapse(field, text);
    else patcher.change(field, { ...field, text });
  }
  for (const field of removed) patcher.remove(field);
  return utf8Text(patcher.patched());
}
