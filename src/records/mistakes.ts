import { LIMITS } from '../base/limits.js';
import { quoted } from '../base/text.js';
import type { Schema } from '../schema/schema.js';
import { decodeText, plainLines } from './encoding.js';
import { misplaced } from './input.js';
import { type Entry, type Field, type FoundMistake, pastLine } from './parse-records.js';
import { type Fault, faultsIn, tooLong } from './rules.js';

/** A fault, and the byte offset of its line. */
export interface PlacedFault extends Fault {
  readonly start: number;
}

function strayLine(line: string): string {
  if (/^(<{7}|={7}|>{7}|\|{7})( |$)/.test(line)) {
    return `${quoted(line)} is a git conflict marker. Keep the right lines, and remove the markers`;
  }
  if (/\0.\0.\0/.test(line)) {
    return `${quoted(line.replaceAll('\0', ''))} has zero bytes in it, as UTF-16 has that is added to another encoding. Type it again`;
  }
  if (line.startsWith('+')) return `${quoted(line)} continues nothing. Put it right under the value that it belongs to`;
  if (/^%\d+\./.test(line)) return `${quoted(line)} is in Qddb's classic form. "qdb conv" converts such a relation`;
  return `${quoted(line)} is not "Name: value". Start it with + to continue the value above, or with # for a comment`;
}

function describe(schema: Schema, bytes: Uint8Array, { mistake, start, attribute }: FoundMistake): string | undefined {
  const line = plainLines(decodeText(bytes, start, Math.min(pastLine(bytes, start), start + 2048))).trim();
  switch (mistake) {
    case 'header':
      return `${quoted(line)} should read "%0 V" and a record number up to ${LIMITS.recordNumber}`;
    case 'stray':
      return strayLine(line);
    case 'unknown':
      return misplaced(schema, line.slice(0, line.indexOf(':')).trim(), attribute);
    case 'group-value':
      return `${attribute!.path} is a group, and takes no value. Put it under one of its attributes, indented: ${quoted(line)}`;
    case 'too-long':
      return tooLong(attribute!);
    case 'repeated':
      return undefined; // The rules report it.
  }
}

/** All that is wrong with an entry on its own, in the order of its lines. */
export function faultsOfEntry(schema: Schema, bytes: Uint8Array, entry: Entry): PlacedFault[] {
  const unread = entry.mistakes.flatMap((found) => {
    const message = describe(schema, bytes, found);
    return message === undefined ? [] : [{ message, attribute: found.attribute, start: found.start }];
  });
  const broken = entry.kind === 'record' ? faultsIn(schema, schema.attributes, entry.fields) : [];
  const placed = broken.map((fault) => ({ ...fault, start: (fault.at as Field | undefined)?.start ?? entry.start }));
  return [...unread, ...placed].sort((a, b) => a.start - b.start);
}
