import { type Diagnostic, DiagnosticSeverity } from 'vscode-languageserver';
import { counted } from '../base/text.js';
import { type Mark, type MarkKind, marksOf } from '../relation/typing/marks.js';
import { rangeOnLine } from '../relation/typing/positions.js';
import type { RecordDocument } from './documents.js';
import { columnsOf, wholeOf } from './record-line.js';

/** Editors grow slow with many more, and all of them are sent again at each keystroke. */
const MOST_MARKS = 1000;
const MOST_HINTS = 100;

const SEVERITIES: Record<MarkKind, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  cut: DiagnosticSeverity.Warning,
  taken: DiagnosticSeverity.Warning,
  'edited-twice': DiagnosticSeverity.Warning,
  'path-from-here': DiagnosticSeverity.Warning,
  pending: DiagnosticSeverity.Information,
  unnumbered: DiagnosticSeverity.Hint,
};

function around(line: number, marks: readonly Mark[], most: number): Mark[] {
  const above = marks.findLastIndex((mark) => mark.line < line) + 1;
  const first = Math.max(0, Math.min(above - most / 2, marks.length - most));
  return marks.slice(first, first + most);
}

function notice(message: string): Diagnostic {
  return { range: rangeOnLine(0, 0, 0), severity: DiagnosticSeverity.Warning, source: 'qdb', message };
}

export function diagnosticOf({ file }: RecordDocument, { line, kind, message }: Mark): Diagnostic {
  return { range: wholeOf(columnsOf(line, file.lineAt(line))), severity: SEVERITIES[kind], source: 'qdb', message };
}

export function recordDiagnostics(document: RecordDocument): Diagnostic[] {
  const { relation, file, purpose, folder } = document;
  if (folder === undefined) return [notice('Nothing is checked, since this draft does not name its relation')];
  if (!relation?.schema) return [notice(`Nothing is checked. ${relation?.problem ?? `${folder} has no Schema`}`)];
  const all = marksOf(relation, file, purpose);
  const [hints, marks] = [true, false].map((isHint) => all.filter(({ kind }) => (kind === 'unnumbered') === isHint));
  const shown = [
    ...around(file.lastEditedLine, marks!, MOST_MARKS),
    ...around(file.lastEditedLine, hints!, MOST_HINTS),
  ];
  const diagnostics = shown.map((mark) => diagnosticOf(document, mark));
  if (marks!.length > MOST_MARKS) {
    const left = counted(marks!.length - MOST_MARKS, 'mark');
    diagnostics.push(notice(`Not shown: ${left} further from the last edit. "qdb check" lists every mistake`));
  }
  return diagnostics;
}
