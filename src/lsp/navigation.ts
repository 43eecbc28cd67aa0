import { type DocumentSymbol, type FoldingRange, type Location, SymbolKind } from 'vscode-languageserver';
import { NAMES } from '../reading/names.js';
import { linksTo, type RecordLine, targetOf } from '../relation/typing/look-ups.js';
import { type Position, rangeOnLine } from '../relation/typing/positions.js';
import type { Documents, RecordDocument } from './documents.js';
import { columnsOf, linkOn, readLine, wholeOf } from './record-line.js';
import { declarationOf } from './schema-document.js';

function locationOf(documents: Documents, { relation, record: { paragraph }, line }: RecordLine): Location {
  const range = wholeOf(columnsOf(paragraph.firstLine + line, paragraph.lines[line]!));
  return { uri: documents.uriOf(relation, paragraph.fileName), range };
}

/** From a name to its declaration, from a link to its target, and from a replaced record to its pending change. */
export function definitionAt(documents: Documents, { relation, file }: RecordDocument, at: Position): Location | null {
  if (!relation?.schema) return null;
  const { field, colon } = readLine(file, at.line);
  if (field && at.character <= colon) {
    const uri = documents.uriOf(relation, NAMES.schema);
    const open = documents.get(uri);
    const typed = open && !open.file ? declarationOf(open.text, field.attribute) : undefined;
    return { uri, range: typed ?? declarationOf(relation.schema.text, field.attribute)! };
  }
  const link = linkOn(file, at.line);
  const target = link && targetOf(relation, link);
  if (target) return locationOf(documents, target);
  const pending = field ? undefined : file.recordAt(at.line)?.replacedBy;
  return pending ? { uri: documents.uriOf(relation, pending), range: rangeOnLine(0, 0, 0) } : null;
}

/** What links to the record at the cursor; on a link's value, what links to its target. */
export function referencesAt(documents: Documents, document: RecordDocument, at: Position): Location[] {
  const { relation, file, purpose } = document;
  const own = file.recordAt(at.line);
  if (!relation?.schema || !own) return [];
  const link = at.character > readLine(file, at.line).colon ? linkOn(file, at.line) : undefined;
  // What is linked to is the version that counts.
  const standsIn = purpose === 'edit' || own.replacedBy;
  const record = standsIn ? relation.liveRecords().find(({ id }) => id === own.number) : own;
  const target = link ? targetOf(relation, link) : record && { relation, record };
  return target ? linksTo(target.relation, target.record).map((line) => locationOf(documents, line)) : [];
}

export function recordSymbols({ relation, file }: RecordDocument): DocumentSymbol[] {
  return file.records
    .filter(({ kind }) => kind === 'record')
    .map((record) => {
      const { paragraph, line, lastLine } = record;
      const id = record.id ?? record.number;
      const detail = id === undefined ? 'new record' : `record ${id}`;
      const start = { line: paragraph.firstLine + line, character: 0 };
      const end = { line: paragraph.firstLine + lastLine, character: record.lastLineLength };
      const name = relation!.titleOf(record).trim() || detail;
      return { name, detail, kind: SymbolKind.Object, range: { start, end }, selectionRange: { start, end: start } };
    });
}

export function recordFolds({ file }: RecordDocument): FoldingRange[] {
  return file.records
    .filter(({ line, lastLine }) => lastLine > line)
    .map(({ paragraph: { firstLine }, line, lastLine }) => ({
      startLine: firstLine + line,
      endLine: firstLine + lastLine,
    }));
}
