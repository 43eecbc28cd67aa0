import { QdbError } from '../../base/errors.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { schemaAfterSplit } from '../../schema/split-attribute.js';
import { requiredAttribute } from '../../schema/unknown-attribute.js';
import { formatValue, INDENT } from '../format-record.js';
import { storedForm } from '../input.js';
import { textOfItem, valueIn } from '../outline.js';
import { commentsWithin, type Line, outlineBy, readsAsOutlined } from '../schema-outline.js';

/** A separator, for repeats; or one with the attributes that take the parts in turn. */
export type Split = string | { readonly at: string; readonly into?: readonly string[] };

/** What became of one value. */
export interface SplitValue {
  readonly text: string;
  /** `whole` has no separator; `crowded` has more parts than attributes; `blocked` would overwrite another value. */
  readonly outcome: 'parted' | 'whole' | 'crowded' | 'blocked';
  readonly parts: readonly { readonly attribute: Attribute; readonly text: string }[];
}

/** Parts the values of one attribute, line by line. */
export class Splitter {
  readonly source: Attribute;
  readonly separator: string;
  /** The Schema that the records suit afterwards. */
  readonly after: Schema;
  /** Undefined for repeats. */
  readonly targets: readonly Attribute[] | undefined;

  constructor(
    private readonly before: Schema,
    name: string,
    split: Split,
  ) {
    const { at, into } = typeof split === 'string' ? { at: split, into: undefined } : split;
    const source = requiredAttribute(before, name);
    if (!at) throw new QdbError('usage', `Give the text at which to split ${source.path}, such as ";".`);
    [this.source, this.separator] = [source, at];
    this.after = schemaAfterSplit(before, source, into);
    const around = source.repeats ? source : source.parent;
    const group = around && this.after.find(around.path)[0];
    this.targets = into?.map((part) => this.after.child(group, part)!);
  }

  /** `isSound` is false where odd indents would make the new lines read otherwise than they are meant. */
  split(text: string): { text: string; values: SplitValue[]; isSound: boolean } {
    const values: SplitValue[] = [];
    const within = (lines: readonly Line[]): Line[] =>
      lines.flatMap((line) =>
        line.meaning?.attribute === this.source
          ? this.#linesFor(line, lines, values)
          : { ...line, children: within(line.children) },
      );
    const lines = within(outlineBy(this.before, text));
    const changed = lines.map(textOfItem).join('');
    return { text: changed, values, isSound: changed === text || readsAsOutlined(this.after, lines) };
  }

  #partsOf(text: string): Omit<SplitValue, 'text'> {
    const { separator, targets, source } = this;
    const pieces = text.split(separator);
    const isCrowded = targets !== undefined && pieces.length > targets.length;
    if (isCrowded) pieces.push(pieces.splice(targets.length - 1).join(separator));
    const parts = pieces
      .map((piece, at) => ({ attribute: targets?.[at] ?? source, text: storedForm(piece) }))
      .filter((part) => part.text !== '');
    // A value that is nothing but separators stays, lest it vanish.
    if (pieces.length === 1 || parts.length === 0) {
      return { outcome: 'whole', parts: [{ attribute: targets?.[0] ?? source, text }] };
    }
    return { outcome: isCrowded ? 'crowded' : 'parted', parts };
  }

  #linesFor(line: Line, siblings: readonly Line[], values: SplitValue[]): Line[] {
    const { source, targets, after } = this;
    const text = valueIn(line);
    if (text === '') return after.find(source.path).some(({ path }) => path === source.path) ? [line] : [];
    const { outcome, parts } = this.#partsOf(text);
    const makesGroup = targets !== undefined && source.repeats;
    const isTaken = (target: Attribute) =>
      siblings.some(
        (other) => other.name && other !== line && after.child(target.parent, other.name) === target && valueIn(other),
      );
    const isBlocked = !makesGroup && parts.some(({ attribute }) => !attribute.repeats && targets && isTaken(attribute));
    values.push({ text, parts, outcome: isBlocked ? 'blocked' : outcome });
    if (!makesGroup && outcome === 'whole' && parts[0]!.attribute.path === source.path) return [line];

    const head = line.text.slice(0, line.text.indexOf(':') + 1);
    const indent = makesGroup ? line.indent + INDENT : line.indent;
    const lines = parts.map(({ attribute, text }): Line => {
      const start = attribute.path === source.path ? head : `${indent}${attribute.name}:`;
      return { ...line, indent, text: start + formatValue(text, indent), meaning: { attribute } };
    });
    const comments = commentsWithin(line);
    if (!makesGroup) return [...lines, ...comments];
    return [{ ...line, text: `${head}\n`, meaning: { attribute: targets[0]!.parent }, children: lines }, ...comments];
  }
}
