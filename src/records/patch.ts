import type { Attribute } from '../schema/schema.js';
import { align } from './align.js';
import { formatInstances, formatValue, INDENT } from './format-record.js';
import { isBlank, widthOf } from './lines.js';
import { type Entry, type Field, type Instance, isPresent, pastLine } from './parse-records.js';

interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

function presentInOrder(instances: readonly Instance[]): Instance[] {
  return instances.filter(isPresent).sort((a, b) => a.attribute.index - b.attribute.index);
}

export function isSameInstance(a: Instance, b: Instance): boolean {
  return a.attribute === b.attribute && a.text === b.text && (a.text !== '' || areSameInstances(a.fields, b.fields));
}

export function areSameInstances(a: readonly Instance[], b: readonly Instance[]): boolean {
  const [left, right] = [presentInOrder(a), presentInOrder(b)];
  return left.length === right.length && left.every((instance, index) => isSameInstance(instance, right[index]!));
}

/** Works out the fewest changes of lines that give a record new values. */
class Patcher {
  readonly splices: Splice[] = [];

  constructor(private readonly bytes: Buffer) {}

  /** `olds` are all the fields of one record or group; `from` and `indent` are for a line in an empty one. */
  replace(olds: readonly Field[], attribute: Attribute, news: readonly Instance[], from: number, indent: string): void {
    const own = olds.filter((field) => field.attribute === attribute);
    if (areSameInstances(own, news)) return;
    const before = olds.findLast((field) => field.attribute.index < attribute.index);
    let place = own[0]?.start ?? (before ? this.#endOf(before) : (olds[0]?.start ?? from));
    for (const [old, fresh] of align(own, news, isSameInstance)) {
      if (old && fresh) this.#change(old, fresh);
      else if (old) this.#remove(old);
      else {
        // As deep as the line that follows, which a new group would otherwise take in.
        const neighbour = olds.find((field) => field.start >= place) ?? olds.at(-1);
        const text = formatInstances([fresh!], neighbour ? this.#indentAt(neighbour.start) : indent);
        this.splices.push({ start: place, end: place, text });
      }
      if (old) place = this.#endOf(old);
    }
  }

  #change(old: Field, fresh: Instance): void {
    if (isSameInstance(old, fresh)) return;
    const indent = this.#indentAt(old.start);
    if (old.attribute.type !== 'group') {
      const start = this.bytes.indexOf(':', old.start) + 1;
      this.splices.push({ start, end: old.end, text: formatValue(fresh.text, indent) + this.#leftOver(old) });
      return;
    }
    for (const child of old.attribute.children) {
      const news = fresh.fields.filter((field) => field.attribute === child);
      this.replace(old.fields, child, news, this.#endOf(old), indent + INDENT);
    }
  }

  #remove(old: Field): void {
    this.splices.push({ start: old.start, end: this.#endOf(old), text: this.#leftOver(old) });
  }

  /** The lines within a field that are not its values. Mistakes become comments: they have lost their place. */
  #leftOver(field: Field): string {
    const isGroup = field.attribute.type === 'group';
    const end = this.#endOf(field);
    let kept = '';
    for (let at = field.start; at < end; ) {
      const inner = field.fields.find(({ start }) => start === at);
      const next = inner ? this.#endOf(inner) : pastLine(this.bytes, at);
      const line = this.bytes.toString('utf8', at, next);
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
    const width = widthOf(this.#indentAt(field.start));
    let { end } = field;
    for (; end < this.bytes.length; end = pastLine(this.bytes, end)) {
      const indent = this.#indentAt(end);
      if (widthOf(indent) <= width && this.bytes[end + indent.length] !== 0x2b /* + */) break;
    }
    return end;
  }

  #indentAt(lineStart: number): string {
    let end = lineStart;
    while (isBlank(this.bytes[end]!)) end++;
    return this.bytes.toString('latin1', lineStart, end);
  }
}

/**
 * A record's text with some top-level attributes given new instances. Every other line stays as it is,
 * comments and mistakes included. `bytes` must be UTF-8 with line feeds, and end in one.
 */
export function patchRecord(bytes: Buffer, entry: Entry, changes: ReadonlyMap<Attribute, readonly Instance[]>): string {
  const patcher = new Patcher(bytes);
  for (const [attribute, instances] of [...changes].sort(([a], [b]) => a.index - b.index)) {
    patcher.replace(entry.fields, attribute, instances, entry.end, '');
  }
  let text = '';
  let at = 0;
  for (const splice of patcher.splices.sort((a, b) => a.start - b.start || a.end - b.end)) {
    text += bytes.toString('utf8', at, splice.start) + splice.text;
    at = splice.end;
  }
  return text + bytes.toString('utf8', at);
}
