import { utf8Bytes } from '../../base/bytes.js';
import { groupBy } from '../../base/group-by.js';
import { firstWhere } from '../../base/number-list.js';
import { lineCounter, nextBoundary } from '../../records/lines.js';
import { type Field, parseEntries } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { entryOf, Paragraph, pathChecker, type Scrutiny, type TypedRecord } from './paragraph.js';
import { type Range, withEdit } from './positions.js';

export interface ValueUse {
  count: number;
  /** Kept here by whoever first compares the value. */
  folded: string | undefined;
}

function paragraphsOf(name: string, text: string): Paragraph[] {
  const bytes = utf8Bytes(text);
  const paragraphs: Paragraph[] = [];
  for (let from = 0; from < bytes.length || paragraphs.length === 0; ) {
    const boundary = nextBoundary(bytes, from);
    const to = boundary < 0 ? bytes.length : boundary;
    paragraphs.push(new Paragraph(name, bytes.subarray(from, to)));
    from = to;
  }
  return paragraphs;
}

/** A file of records that is being edited. An edit parses only the paragraphs that it changes. */
export class TypedFile {
  paragraphs: Paragraph[] = [];
  /** Undefined while there is no Schema to read by; the text is then only kept. */
  schema: Schema | undefined;
  lastEditedLine = 0;
  #folder = '';
  #records: TypedRecord[] | undefined;
  #uses: Map<string, ValueUse>[] = [];

  constructor(
    /** Within its relation, such as `Changes/17`. */
    readonly name: string,
    readonly scrutiny: Scrutiny,
    text: string,
  ) {
    this.#replace(0, 0, text);
  }

  get text(): string {
    return this.paragraphs.map(({ text }) => text).join('');
  }

  get lineCount(): number {
    const { firstLine, lineFeeds } = this.paragraphs.at(-1)!;
    return firstLine + lineFeeds + 1;
  }

  /** Every entry, in the order of the text. */
  get records(): readonly TypedRecord[] {
    if (this.#records) return this.#records;
    this.#records = [];
    for (const { records } of this.paragraphs) for (const record of records) this.#records.push(record);
    return this.#records;
  }

  /** Reads all of it again, unless it was read by this Schema. */
  readBy(folder: string, schema: Schema | undefined): void {
    if (schema === this.schema) return;
    [this.#folder, this.schema, this.#uses, this.#records] = [folder, schema, [], undefined];
    for (const paragraph of this.paragraphs) paragraph.records = [];
    this.#read(this.paragraphs);
  }

  /** Without a range, `inserted` is the whole new text. */
  edit(range: Range | undefined, inserted: string): void {
    if (!range) {
      this.#replace(0, this.paragraphs.length, inserted);
      return;
    }
    // An edit can join a paragraph to either neighbour.
    const from = Math.max(0, this.indexAt(range.start.line) - 1);
    const to = this.indexAt(range.end.line) + 2;
    const old = this.paragraphs.slice(from, to);
    const within = ({ line, character }: Range['start']) => ({ line: line - old[0]!.firstLine, character });
    const text = old.map((paragraph) => paragraph.text).join('');
    this.#replace(from, to, withEdit(text, { start: within(range.start), end: within(range.end) }, inserted));
    this.lastEditedLine = range.start.line;
  }

  /** Of the paragraph that holds this line. */
  indexAt(line: number): number {
    return Math.max(0, firstWhere(0, this.paragraphs.length, (at) => this.paragraphs[at]!.firstLine > line) - 1);
  }

  paragraphAt(line: number): Paragraph {
    return this.paragraphs[this.indexAt(line)]!;
  }

  lineAt(line: number): string {
    const { lines, firstLine } = this.paragraphAt(line);
    return lines[line - firstLine] ?? '';
  }

  recordAt(line: number): TypedRecord | undefined {
    const { records, firstLine } = this.paragraphAt(line);
    return records.find((record) => line >= firstLine + record.line && line <= firstLine + record.lastLine);
  }

  /** How often each value of an attribute stands in the file. Unique ones are not counted. */
  usesOf(attribute: Attribute): ReadonlyMap<string, ValueUse> {
    return this.#uses[attribute.index] ?? new Map();
  }

  /** Looks again for the missing files of some records, from the last edit on. Tells whether any has come. */
  lookForMissingFiles(most: number): boolean {
    const lacking = this.records.filter(({ pathFaults }) => pathFaults.length > 0);
    const near = lacking.findIndex(({ paragraph }) => paragraph.firstLine + paragraph.lineFeeds >= this.lastEditedLine);
    const first = Math.max(0, Math.min(near < 0 ? lacking.length : near, lacking.length - most));
    const check = this.schema && pathChecker(this.#folder, this.schema);
    let hasChanged = false;
    for (const record of lacking.slice(first, first + most)) {
      const faults = check!(entryOf(this.schema!, record));
      const lineOf = lineCounter(record.paragraph.bytes, 0);
      hasChanged ||= faults.length !== record.pathFaults.length;
      record.pathFaults = faults.map(({ start, message }) => ({ line: lineOf(start), message }));
    }
    return hasChanged;
  }

  #replace(from: number, to: number, text: string): void {
    const olds = groupBy(this.paragraphs.slice(from, to), (paragraph) => paragraph.text);
    const unread: Paragraph[] = [];
    const news = paragraphsOf(this.name, text).map((paragraph) => {
      const same = olds.size > 0 ? olds.get(paragraph.text)?.pop() : undefined;
      if (!same) unread.push(paragraph);
      return same ?? paragraph;
    });
    for (const { bytes } of this.schema ? [...olds.values()].flat() : []) {
      this.#count(
        parseEntries(this.schema!, bytes).flatMap(({ fields }) => everyValue(fields)),
        -1,
      );
    }
    this.#read(unread);
    let line = this.paragraphs[from]?.firstLine ?? 0;
    this.paragraphs = this.paragraphs.slice(0, from).concat(news, this.paragraphs.slice(to));
    for (let at = from; at < this.paragraphs.length; at++) {
      this.paragraphs[at]!.firstLine = line;
      line += this.paragraphs[at]!.lineFeeds;
    }
    this.#records = undefined;
  }

  #read(paragraphs: readonly Paragraph[]): void {
    const { schema } = this;
    if (!schema) return;
    const pathFaults = pathChecker(this.#folder, schema);
    for (const paragraph of paragraphs) this.#count(paragraph.read(schema, this.scrutiny, pathFaults), 1);
  }

  #count(values: readonly Field[], step: 1 | -1): void {
    for (const { attribute, text } of values) {
      if (attribute.unique && !attribute.link) continue;
      this.#uses[attribute.index] ??= new Map();
      const uses = this.#uses[attribute.index]!;
      const use = uses.get(text);
      if (!use) uses.set(text, { count: step, folded: undefined });
      else if (use.count + step === 0) uses.delete(text);
      else use.count += step;
    }
  }
}
