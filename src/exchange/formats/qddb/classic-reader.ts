import { quoted } from '../../../base/text.js';
import type { Schema } from '../../../schema/schema.js';
import { badInput, type ImportContext, type SourceRecord } from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';
import { linesOf } from '../../sources/text.js';
import { itemsOf, type NumberedValue, sourceRecordOf } from './qddb-items.js';

export interface ClassicRecord {
  readonly file: InputFile;
  readonly line: number;
  readonly number: number | undefined;
  readonly isDeleted: boolean;
  readonly values: NumberedValue[];
}

export const REDUCED_IDENTIFIERS =
  'Data written with reduced attribute identifiers cannot be read, as their form is not documented. Have Qddb ' +
  'print the records in presentation form, and convert that.';

/** `3.2.1.1` is attribute 3, its instance 2, attribute 1 in that, and its instance 1. */
function pathOf(label: string, schema: Schema): NumberedValue['path'] | undefined {
  const numbers = label.split('.').map(Number);
  const path = [];
  let attributes = schema.attributes;
  for (let at = 0; at < numbers.length; at += 2) {
    const attribute = attributes[numbers[at]! - 1];
    if (!attribute || at + 1 === numbers.length) return undefined;
    path.push({ name: attribute.name, instance: numbers[at + 1]! });
    attributes = attribute.children;
  }
  return attributes.length === 0 ? path : undefined;
}

function complaintAbout(line: string): string {
  if (/^%\w+(?:\s|$)/.test(line) && !/^%0\s/.test(line))
    return `${quoted(line)} has a reduced identifier. ${REDUCED_IDENTIFIERS}`;
  if (/^%\d+\.[\d.]+(?:\s|$)/.test(line))
    return `The Schema has no attribute for ${quoted(line)}. Is it the right Schema?`;
  return `${quoted(line)} is not a classic line such as "%1.1 Ann". A line break in a value needs a backslash before it.`;
}

export async function* classicRecords(file: InputFile, context: ImportContext): AsyncGenerator<ClassicRecord[]> {
  const schema = context.classicSchema;
  if (!schema)
    throw badInput(file.name, undefined, 'Classic records need their Schema. Give their folder, or --schema FILE.');
  const paths = new Map<string, NumberedValue['path'] | undefined>();
  let record: ClassicRecord | undefined;
  let unfinished: { path: NumberedValue['path']; text: string } | undefined;
  let afterBlank = false;
  for await (const { lines, first } of linesOf(file, context)) {
    const done: ClassicRecord[] = [];
    const begin = (line: number, number?: number, isDeleted = false) => {
      if (record) done.push(record);
      record = { file, line, number, isDeleted, values: [] };
    };
    for (const [at, line] of lines.entries()) {
      let text = line;
      if (!unfinished) {
        const header = /^%0\s+([VI])(?:\s+(\d+))?\s*$/i.exec(line);
        const wasAfterBlank = afterBlank;
        afterBlank = line.trim() === '';
        if (header) begin(first + at, header[2] ? Number(header[2]) : undefined, /i/i.test(header[1]!));
        if (header || afterBlank) continue;
        const [start = '', label = ''] = /^%([\d.]+)(?:\s|$)/.exec(line) ?? [];
        if (!paths.has(label)) paths.set(label, pathOf(label, schema));
        if (!paths.get(label)) throw badInput(file.name, first + at, complaintAbout(line));
        if (!record || (wasAfterBlank && record.number === undefined)) begin(first + at);
        unfinished = { path: paths.get(label)!, text: '' };
        text = line.slice(start.length);
      }
      const backslashes = text.endsWith('\\') ? /(?<!\\)\\+$/.exec(text)![0].length : 0;
      unfinished.text += `${text.slice(0, text.length - Math.ceil(backslashes / 2))}\n`;
      if (backslashes % 2 === 1) continue;
      record!.values.push({ path: unfinished.path, value: unfinished.text.trim() });
      unfinished = undefined;
    }
    yield done;
  }
  if (unfinished) record!.values.push({ path: unfinished.path, value: unfinished.text.trim() });
  if (record) yield [record];
}

/** The records that are not deleted, with their values by column. */
export function sourceRecordsOf(records: readonly ClassicRecord[], { root }: ImportContext): SourceRecord[] {
  return records
    .filter(({ isDeleted }) => !isDeleted)
    .map(({ file, line, number, values }) => {
      const origin = { file: file.name, folder: file.folder, kind: 'qddb' } as const;
      return sourceRecordOf({ number: number?.toString(), items: itemsOf(values) }, origin, line, root);
    });
}

export async function* readClassic(file: InputFile, context: ImportContext): AsyncGenerator<SourceRecord[]> {
  for await (const records of classicRecords(file, context)) yield sourceRecordsOf(records, context);
}
