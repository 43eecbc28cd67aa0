import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import type { Schema } from '../../schema/schema.js';
import { formatHeader } from '../format-record.js';
import { countLines, isHeaderAt, lineCounter, nextBoundary } from '../lines.js';
import {
  byAttribute,
  type Entry,
  type Field,
  type Instance,
  isPresent,
  parseEntries,
  parseRecord,
  pastLine,
} from '../parse-records.js';
import { areSameInstances, patchRecord, withoutFields } from '../patch.js';
import { presentIn } from '../rules.js';

const PASSAGE_BYTES = 256 * 1024;

/** A record in a text that someone has typed or piped in. The entry's places are within `bytes`. */
export interface Entered {
  readonly bytes: Uint8Array;
  readonly entry: Entry;
  readonly hasHeader: boolean;
  /** The comments that stand apart above it, and for the last record those below it. They move into the record. */
  readonly above: string;
  readonly below: string;
  /** The line in the whole text, from 1, of a place in `bytes`. */
  lineOf(place: number): number;
}

function commentsIn(bytes: Uint8Array, start: number, end: number): string {
  return end - start < 2 ? '' : utf8Text(bytes, start, end).replace(/(?<=^|\n)[ \t\r]*(?:\n|$)/g, '');
}

function startsWithHeader(bytes: Uint8Array, start: number): boolean {
  let at = start;
  while (bytes[at] === 0x20 || bytes[at] === 0x09) at++;
  return isHeaderAt(bytes, at);
}

/** The records of a text with line feeds, a passage at a time, so that a long one is never all parsed at once. */
export function* enteredRecords(schema: Schema, text: string): Generator<Entered> {
  const all = utf8Bytes(text.endsWith('\n') ? text : `${text}\n`);
  let held: Entered | undefined;
  let comments = '';
  let firstLine = 1;
  for (let from = 0; from < all.length; ) {
    const boundary = nextBoundary(all, from + PASSAGE_BYTES);
    const bytes = all.subarray(from, boundary < 0 ? all.length : boundary);
    const lineOf = lineCounter(bytes, firstLine);
    let at = 0;
    for (const entry of parseEntries(schema, bytes)) {
      if (held) yield held;
      const above = comments + commentsIn(bytes, at, entry.start);
      held = { bytes, entry, hasHeader: startsWithHeader(bytes, entry.start), above, below: '', lineOf };
      comments = '';
      at = entry.end;
    }
    comments += commentsIn(bytes, at, bytes.length);
    from += bytes.length;
    firstLine += countLines(bytes);
  }
  if (held) yield { ...held, below: comments };
}

/** Its lines as they were typed, but for the `%0` line. */
export function bodyOf({ bytes, entry, hasHeader, above, below }: Entered): string {
  return above + utf8Text(bytes, hasHeader ? pastLine(bytes, entry.start) : entry.start, entry.end) + below;
}

export function hasComments(entered: Entered): boolean {
  return /(?:^|\n)[ \t]*#/.test(bodyOf(entered));
}

function blanksIn(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => (isPresent(field) ? blanksIn(field.fields) : field));
}

function withoutBlanks(schema: Schema, text: string): string {
  const bytes = utf8Bytes(text);
  const entry = parseRecord(schema, bytes)!;
  return withoutFields(bytes, entry, blanksIn(entry.fields));
}

/** Its text to store: as typed, with the lines changed or added that it takes to hold `instances`. */
export function storedText(schema: Schema, entered: Entered, id: number, instances: readonly Instance[]): string {
  const text = formatHeader(id) + bodyOf(entered);
  if (instances === entered.entry.fields || areSameInstances(instances, entered.entry.fields)) return text;
  const bytes = utf8Bytes(text);
  const ownOf = byAttribute(presentIn(instances));
  const changes = new Map(schema.attributes.map((attribute) => [attribute, ownOf(attribute)]));
  return patchRecord(bytes, parseRecord(schema, bytes)!, changes);
}

/** As `storedText`, less the lines of a template that were left blank. */
export function newText(schema: Schema, entered: Entered, id: number, instances: readonly Instance[]): string {
  const text = storedText(schema, entered, id, instances);
  return blanksIn(entered.entry.fields).length > 0 ? withoutBlanks(schema, text) : text;
}
