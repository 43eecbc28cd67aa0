import { GrammarError } from '../../../../grammar/errors.js';
import { type PresentedRecord, parsePresentation } from '../../../../grammar/presentation-parser.js';
import { pointAt } from '../../../base/point-at.js';
import type { RecordInput } from '../../../records/input.js';
import { badInput, type ImportContext, type SourceRecord } from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';
import { countLineEnds, textOf } from '../../sources/text.js';
import { inputOf, sourceRecordOf } from './qddb-items.js';

function parsed(text: string, file: string, firstLine = 1): PresentedRecord[] {
  try {
    return parsePresentation(text);
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    const { line, excerpt } = pointAt(text, error);
    throw badInput(file, firstLine + line - 1, `${error.message}\n${excerpt}`);
  }
}

/** The records of a text in presentation form, for adding: their numbers are passed over. */
export function presentedInputs(text: string, file: string): RecordInput[] {
  return parsed(text.replace(/\r\n?/g, '\n'), file).map(({ items }) => inputOf(items));
}

/** Where the last numbered record starts. All before it is whole records. */
function lastRecordStart(text: string): number {
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|#[^\n]*|\$NUMBER\$|"/gis)) {
    if (token === '"') break;
    if (token[0] === '$') start = index;
  }
  return start;
}

export async function* readPresentation(file: InputFile, context: ImportContext): AsyncGenerator<SourceRecord[]> {
  const origin = { file: file.name, folder: file.folder, kind: 'qddb' } as const;
  let line = 1;
  const records = (text: string) => {
    let counted = 0;
    const batch = parsed(text, file.name, line).map((record) => {
      line += countLineEnds(text, counted, record.start);
      counted = record.start;
      return sourceRecordOf(record, origin, line, context.root);
    });
    line += countLineEnds(text, counted);
    return batch;
  };
  let rest = '';
  for await (const piece of textOf(file, context)) {
    rest += piece;
    const end = /\$NUMBER\$/i.test(piece) ? lastRecordStart(rest) : 0;
    if (end > 0) yield records(rest.slice(0, end));
    rest = rest.slice(end);
  }
  yield records(rest);
}
