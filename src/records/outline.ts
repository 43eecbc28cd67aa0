import { utf8Bytes, utf8Text } from '../base/bytes.js';
import { COMMENT, CONTINUATION, LineReader } from './line-reader.js';
import { isBlank, isHeaderAt, widthOf } from './lines.js';
import { joinContinued } from './scanner.js';

/** A line of a record with its `+` lines, and what is indented under it. */
export interface Item<Meaning = unknown> {
  /** Its place among the record's lines. */
  readonly line: number;
  /** Whole lines, with their line ends. */
  text: string;
  readonly indent: string;
  /** Absent for a comment, a `%0` line or a stray line. */
  readonly name: string | undefined;
  readonly meaning: Meaning | undefined;
  readonly children: Item<Meaning>[];
}

/** Says what a name means inside a group, and so whether the deeper lines after it are its own. */
export type Interpreter<Meaning> = (
  group: Meaning | undefined,
  name: string,
  hasValue: boolean,
) => Meaning & { readonly opens: boolean };

const PLAIN_START = /^( *)([A-Za-z]\w*):/;

export function linesOf(text: string): string[] {
  return text.match(/[^\n]*\n|[^\n]+/g) ?? [];
}

/**
 * Every line of a record as a tree, whether or not a Schema knows it: joined in order, the items give the text back.
 * A line without a name goes into the group of the next line that has one.
 */
export function outline<Meaning>(text: string, interpret: Interpreter<Meaning>): Item<Meaning>[] {
  const top: Item<Meaning>[] = [];
  const groups: Item<Meaning>[] = [];
  const waiting: Item<Meaning>[] = [];
  let continuable: Item<Meaning> | undefined;
  const reader = new LineReader(utf8Bytes(text));
  for (const [line, own] of linesOf(text).entries()) {
    const { first, width, valueStart, end } = reader.read(line === 0 ? 0 : reader.end + 1);
    // Most lines are so plain that nothing has to be decoded again.
    const [, indent = reader.indent, name = reader.name] = PLAIN_START.exec(own) ?? [];
    if (first === CONTINUATION && continuable) {
      const comments = waiting.splice(waiting.indexOf(continuable) + 1);
      continuable.text += comments.map((comment) => comment.text).join('') + own;
      continue;
    }
    if (name === undefined) {
      waiting.push({ line, text: own, indent, name: undefined, meaning: undefined, children: [] });
      if (first !== COMMENT) continuable = isHeaderAt(reader.bytes, reader.start) ? undefined : waiting.at(-1);
      continue;
    }
    while (groups.length > 0 && width <= widthOf(groups.at(-1)!.indent)) groups.pop();
    const group = groups.at(-1);
    const meaning = interpret(group?.meaning, name, valueStart < end);
    continuable = { line, text: own, indent, name, meaning, children: [] };
    const siblings = group?.children ?? top;
    for (const nameless of waiting.splice(0)) siblings.push(nameless);
    siblings.push(continuable);
    if (meaning.opens) groups.push(continuable);
  }
  return top.concat(waiting);
}

/** What follows a named item's colon, as the scanner reads it. */
export function valueIn({ text }: Pick<Item, 'text'>): string {
  let [start, end] = [text.indexOf(':') + 1, text.length - (text.endsWith('\n') ? 1 : 0)];
  const feed = text.indexOf('\n', start);
  if (feed < 0 || feed >= end) {
    while (start < end && isBlank(text.charCodeAt(start))) start++;
    while (end > start && isBlank(text.charCodeAt(end - 1))) end--;
    return text.slice(start, end);
  }
  const bytes = utf8Bytes(text.slice(start, end));
  return utf8Text(joinContinued(bytes, 0, bytes.length));
}

export function textOfItem(item: Item): string {
  return item.text + item.children.map(textOfItem).join('');
}

/** Lines with one indent in place of another. */
export function reindented(text: string, from: string, to: string): string {
  if (from === to) return text;
  return linesOf(text)
    .map((line) => (line.startsWith(from) ? to + line.slice(from.length) : line))
    .join('');
}
