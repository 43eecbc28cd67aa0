import { utf8Text } from '../../base/bytes.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { plainLines } from '../../records/encoding.js';
import { countLines, LINE_FEED, lineCounter } from '../../records/lines.js';
import { faultsOfEntry, type PlacedFault } from '../../records/mistakes.js';
import { type Entry, type Field, parseEntries } from '../../records/parse-records.js';
import { everyValue } from '../../records/rules.js';
import type { EntryKind } from '../../records/scanner.js';
import { isRelativeDate } from '../../schema/relative-dates.js';
import type { Attribute, Schema } from '../../schema/schema.js';
import { fileChecker } from '../files/record-files.js';
import { picturePathChecker } from '../pictures/check.js';
import { attributesOf, doubledValues, hasHeader } from '../record-checks.js';

/** Who has a number or a unique value. Each record keeps its own at hand, so that going over all looks nothing up. */
export interface Holding {
  /** `record` counts only in this round of `TypedRelation.settle`. */
  round: number;
  record: TypedRecord | undefined;
}

/** A unique value or a link. Its line counts from the start of its paragraph, as do all in this file. */
export interface NotedValue {
  readonly attribute: Attribute;
  readonly text: string;
  readonly line: number;
  /** Looked up when it is first needed, with the unique attribute that it was looked up in. */
  holding: Holding | undefined;
  key: Attribute | undefined;
}

export interface NotedFault {
  readonly line: number;
  readonly message: string;
}

/** What the checks across records need of an entry. Its fields are not kept: they are many times the size of its text. */
export interface TypedRecord {
  readonly paragraph: Paragraph;
  readonly kind: EntryKind;
  readonly number: number | undefined;
  readonly line: number;
  readonly lastLine: number;
  /** In UTF-16 units. */
  readonly lastLineLength: number;
  readonly hasHeader: boolean;
  readonly attributes: readonly Attribute[];
  readonly uniques: readonly NotedValue[];
  readonly links: readonly NotedValue[];
  readonly faults: readonly NotedFault[];
  pathFaults: readonly NotedFault[];
  numberHolding: Holding | undefined;
  /** The number that it goes by, if it counts. */
  id: number | undefined;
  /** The name of the pending file that stands in its place. */
  replacedBy: string | undefined;
  title: string | undefined;
}

/** How closely a file is read. One that is not open is read only for its numbers and values. */
export type Scrutiny = 'none' | 'stored' | 'draft';

const NONE: readonly never[] = [];
const orNone = <Item>(items: readonly Item[]) => (items.length > 0 ? items : NONE);

/** Make a new one for each task, since it remembers the folders that it has listed. */
export function pathChecker(folder: string, schema: Schema): (entry: Entry) => PlacedFault[] {
  const [ofPictures, ofFiles] = [picturePathChecker(new PathFinder(folder), schema), fileChecker(folder, schema)];
  return (entry) => (entry.kind === 'record' ? [...ofPictures(entry), ...ofFiles(entry)] : []);
}

/** Saving a draft turns `today` into a date. */
function isResolvedLater({ attribute, at }: PlacedFault): boolean {
  return attribute?.type === 'date' && at !== undefined && isRelativeDate(at.text);
}

/** The text between two places where a scan can begin: as a rule, one record and the blank line after it. */
export class Paragraph {
  /** In its file, from 0. */
  firstLine = 0;
  readonly lineFeeds: number;
  records: readonly TypedRecord[] = NONE;

  constructor(
    readonly fileName: string,
    readonly bytes: Uint8Array,
  ) {
    this.lineFeeds = countLines(bytes);
  }

  get text(): string {
    return utf8Text(this.bytes);
  }

  /** Without their line ends. */
  get lines(): string[] {
    return this.text.split(/\r?\n/);
  }

  /** Parses it, fills `records`, and gives all its values. */
  read(schema: Schema, scrutiny: Scrutiny, pathFaults: (entry: Entry) => PlacedFault[]): Field[] {
    const { bytes } = this;
    const lineOf = lineCounter(bytes, 0);
    const placed = ({ start, message }: PlacedFault) => ({ line: lineOf(start), message });
    const noted = ({ attribute, text, start }: Field): NotedValue => {
      return { attribute, text, line: lineOf(start), holding: undefined, key: undefined };
    };
    const all: Field[][] = [];
    this.records = parseEntries(schema, bytes).map((entry) => {
      const values = everyValue(entry.fields);
      all.push(values);
      const faults = scrutiny === 'none' ? [] : faultsOfEntry(schema, bytes, entry).concat(doubledValues(values));
      const lastLine = utf8Text(bytes, bytes.lastIndexOf(LINE_FEED, Math.max(0, entry.end - 2)) + 1, entry.end);
      return {
        paragraph: this,
        kind: entry.kind,
        number: entry.number,
        line: lineOf(entry.start),
        hasHeader: hasHeader(bytes, entry),
        attributes: attributesOf(entry),
        uniques: orNone(values.filter(({ attribute }) => attribute.unique).map(noted)),
        links: orNone(values.filter(({ attribute }) => attribute.link).map(noted)),
        faults: orNone(faults.filter((fault) => scrutiny !== 'draft' || !isResolvedLater(fault)).map(placed)),
        pathFaults: scrutiny === 'none' ? NONE : orNone(pathFaults(entry).map(placed)),
        lastLine: lineOf(entry.end - 1),
        lastLineLength: lastLine.trimEnd().length,
        numberHolding: undefined,
        id: undefined,
        replacedBy: undefined,
        title: undefined,
      };
    });
    return all.flat();
  }
}

/** The record parsed again, with its fields. Their places are in the paragraph's `bytes`. */
export function entryOf(schema: Schema, record: TypedRecord): Entry {
  const { bytes, records } = record.paragraph;
  return parseEntries(schema, bytes)[records.indexOf(record)]!;
}

/** Its lines, each with a line feed. */
export function textOf({ paragraph, line, lastLine }: TypedRecord): string {
  return plainLines(`${paragraph.lines.slice(line, lastLine + 1).join('\n')}\n`);
}
