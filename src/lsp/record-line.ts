import { lineCounter } from '../records/lines.js';
import { everyField, type Field, type FoundMistake, parseEntries } from '../records/parse-records.js';
import type { NotedValue, Paragraph } from '../relation/typing/paragraph.js';
import { type Range, rangeOnLine } from '../relation/typing/positions.js';
import type { TypedFile } from '../relation/typing/typed-file.js';
import type { Schema } from '../schema/schema.js';

/** A line of a record. Its columns are in UTF-16 units. */
export interface ReadLine {
  /** In the file. */
  readonly line: number;
  readonly text: string;
  /** Past the indent. */
  readonly start: number;
  /** Before any blanks at the end. */
  readonly end: number;
  /** These three mean something only on a line that has a name. */
  readonly nameEnd: number;
  readonly colon: number;
  readonly valueStart: number;
  /** What the parser found that starts on this line. */
  field?: Field;
  mistake?: FoundMistake;
}

export function columnsOf(line: number, text: string): ReadLine {
  const start = /^\ufeff*[ \t\r]*/.exec(text)![0].length;
  const end = Math.max(start, text.trimEnd().length);
  const colon = text.includes(':') ? text.indexOf(':') : text.length;
  const nameEnd = Math.max(start, text.slice(0, colon).trimEnd().length);
  const valueStart = Math.min(text.length, colon + 1 + /^[ \t]*/.exec(text.slice(colon + 1))![0].length);
  return { line, text, start, end, nameEnd, colon, valueStart };
}

export const wholeOf = ({ line, start, end }: ReadLine): Range => rangeOnLine(line, start, end);
export const nameOf = ({ line, start, nameEnd }: ReadLine): Range => rangeOnLine(line, start, nameEnd);
export const valueRange = ({ line, valueStart, end }: ReadLine): Range =>
  rangeOnLine(line, valueStart, Math.max(valueStart, end));

export function readLines(schema: Schema | undefined, { bytes, lines, firstLine }: Paragraph): ReadLine[] {
  const read = lines.map((text, at) => columnsOf(firstLine + at, text));
  const lineOf = lineCounter(bytes, 0);
  for (const { fields, mistakes } of schema ? parseEntries(schema, bytes) : []) {
    for (const field of everyField(fields)) read[lineOf(field.start)]!.field = field;
    for (const mistake of mistakes) read[lineOf(mistake.start)]!.mistake = mistake;
  }
  return read;
}

export function readLine(file: TypedFile, line: number): ReadLine {
  const paragraph = file.paragraphAt(line);
  return readLines(file.schema, paragraph)[line - paragraph.firstLine] ?? columnsOf(line, '');
}

export function linkOn(file: TypedFile, line: number): NotedValue | undefined {
  const record = file.recordAt(line);
  return record?.links.find((link) => record.paragraph.firstLine + link.line === line);
}
