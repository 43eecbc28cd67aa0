// A small file beside the records, such as the saved searches. It is written as records are, so it is read, and its
// comments are kept, by the same rules.
import { join } from 'node:path';
import { NO_BYTES } from '../base/bytes.js';
import { markOfContent } from '../reading/stamp.js';
import { decodeFile, toScannable } from '../records/encoding.js';
import { formatInstances } from '../records/format-record.js';
import { InputReader, type RecordInput } from '../records/input.js';
import { type Entry, parseEntries } from '../records/parse-records.js';
import type { Schema } from '../schema/schema.js';
import { disk } from '../store/disk.js';
import type { Session } from './session.js';
import { refusal } from './writing/refusal.js';
import { withWriter } from './writing/write.js';

export interface SideFile {
  readonly name: string;
  readonly schema: Schema;
}

export interface SideFileEdit {
  /** Each with its new lines, of which there may be none. */
  readonly changed?: readonly (readonly [Entry, string])[];
  /** Paragraphs for the end of the file. */
  readonly added?: readonly string[];
}

export function readSideFile(folder: string, { name, schema }: SideFile) {
  const path = join(folder, name);
  const expected = markOfContent(disk.stamp(path));
  const file = disk.readFile(path) ?? NO_BYTES;
  const bytes = Buffer.from(decodeFile(file).replace(/[^\n]$/, '$&\n'));
  const entries = parseEntries(schema, bytes).filter(({ kind }) => kind === 'record');
  return { bytes, entries, expected, lineEnd: toScannable(file).lineEnd };
}

/** A paragraph's values of one attribute. */
export function textsIn({ fields }: Entry, name: string): string[] {
  return fields.flatMap(({ attribute, text }) => (attribute.name === name && text) || []);
}

export function paragraphText(schema: Schema, values: RecordInput): string {
  const reader = new InputReader(schema);
  const instances = reader.instances(values);
  if (reader.faults.length > 0) throw refusal('The entry', undefined, reader.faults);
  return formatInstances(instances);
}

/** Makes the edit that `decide` gives for the file as it is under the lock. All other lines stay. */
export function rewriteSideFile(
  session: Session,
  file: SideFile,
  decide: (entries: readonly Entry[], bytes: Buffer) => SideFileEdit,
): Promise<void> {
  return withWriter(session, true, (writer) => {
    const { bytes, entries, expected, lineEnd } = readSideFile(session.folder, file);
    const { changed = [], added = [] } = decide(entries, bytes);
    if (changed.length + added.length === 0) return;
    const news = new Map(changed);
    let [text, at] = ['', 0];
    for (const entry of entries.filter((entry) => news.has(entry))) {
      text += bytes.toString('utf8', at, entry.start) + news.get(entry);
      const takesBlankLine = news.get(entry) === '' && bytes.toString('utf8', entry.end, entry.end + 1) === '\n';
      at = entry.end + Number(takesBlankLine);
    }
    text += bytes.toString('utf8', at);
    for (const paragraph of added) text += (text === '' || text.endsWith('\n\n') ? '' : '\n') + paragraph;
    const content = [Buffer.from(text.replaceAll('\n', lineEnd))];
    writer.commit([{ name: file.name, content, expected }], () => true);
  });
}
