import { type CodeAction, CodeActionKind, type TextEdit } from 'vscode-languageserver';
import { nearest } from '../base/spelling.js';
import { quoted } from '../base/text.js';
import { valueKey } from '../records/rules.js';
import { linkChoices, matcherOf, targetOf } from '../relation/typing/look-ups.js';
import { marksOf } from '../relation/typing/marks.js';
import { type Range, rangeOnLine } from '../relation/typing/positions.js';
import type { TypedRelation } from '../relation/typing/typed-relation.js';
import { type Attribute, nameKey, type Schema } from '../schema/schema.js';
import { diagnosticOf } from './diagnostics.js';
import type { RecordDocument } from './documents.js';
import { linkOn, nameOf, type ReadLine, readLine, valueRange, wholeOf } from './record-line.js';

interface Fix {
  readonly title: string;
  readonly edit: TextEdit;
}

/** Where nothing is near, a list as short as this is offered whole. */
const MOST_OFFERED = 8;
const MOST_LINES = 50;

const changeTo = (range: Range, newText: string, more = ''): Fix => ({
  title: `Change to ${quoted(newText)}${more}`,
  edit: { range, newText },
});

function nameFixes(schema: Schema, read: ReadLine): Fix[] {
  if (read.mistake?.mistake !== 'unknown') return [];
  const typed = read.text.slice(read.start, read.nameEnd);
  const fitting = read.mistake.attribute?.children ?? schema.attributes;
  const spellings = (attribute: Attribute) => [attribute.name, ...attribute.aliases, attribute.label];
  const near = nearest(nameKey(typed), fitting.flatMap(spellings));
  const meant = fitting.find((attribute) => near !== undefined && spellings(attribute).includes(near));
  return meant ? [changeTo(nameOf(read), meant.name)] : [];
}

function choiceFixes(read: ReadLine): Fix[] {
  const { attribute, text = '' } = read.field ?? {};
  const choices = attribute?.choices;
  if (!choices || !text || choices.some((one) => valueKey(attribute, one) === valueKey(attribute, text))) return [];
  const near = nearest(text, choices);
  const offered = near !== undefined ? [near] : choices.length <= MOST_OFFERED ? choices : [];
  return offered.map((choice) => changeTo(valueRange(read), choice));
}

function linkFixes(relation: TypedRelation, { file }: RecordDocument, read: ReadLine): Fix[] {
  const link = linkOn(file, read.line);
  if (!link || targetOf(relation, link)) return [];
  const choices = linkChoices(relation, link.attribute);
  const fits = matcherOf(link.text);
  const fitting = choices.filter(({ folded }) => fits(folded));
  const spellings = choices.flatMap(({ key, title }) => [key, title]);
  const near = fitting.length > 0 ? undefined : nearest(link.text, spellings);
  return [...fitting, ...choices.filter(({ key, title }) => key === near || title === near)]
    .slice(0, MOST_OFFERED)
    .map(({ key, title }) => changeTo(valueRange(read), key, title === key ? '' : ` (${title})`));
}

/** Only blank lines go: comments between the two parts become the record's. */
function joinFixes({ file }: RecordDocument, line: number): Fix[] {
  const index = file.records.indexOf(file.recordAt(line)!);
  const above = file.records[index - 1];
  if (above?.kind !== 'record') return [];
  const first = above.paragraph.firstLine + above.lastLine + 1;
  const between = Array.from({ length: line - first }, (_, at) => file.lineAt(first + at));
  const range = { start: { line: first, character: 0 }, end: { line, character: 0 } };
  const newText = between.flatMap((text) => (text.trim() ? `${text}\n` : [])).join('');
  return [{ title: 'Join to the record above', edit: { range, newText } }];
}

function headerFixes(relation: TypedRelation, document: RecordDocument, read: ReadLine): Fix[] {
  const { file, purpose } = document;
  const { line, field } = read;
  const record = file.recordAt(line);
  if (record?.kind !== 'record') return [];
  const header = (id: number | undefined) => (purpose ? '%0 V' : `%0 V ${id}`);
  const above = (title: string, newText: string) => ({ title, edit: { range: rangeOnLine(line, 0, 0), newText } });
  if (line > record.paragraph.firstLine + record.line) {
    // Two records that have run together show as a second value of what takes only one.
    const startsAnother = read.mistake?.mistake === 'repeated' && !field?.attribute.parent;
    return startsAnother ? [above('Start a new record here', `\n${header(relation.numbers.next)}\n`)] : [];
  }
  if (!record.hasHeader) {
    return [...joinFixes(document, line), above(`Add the line "${header(record.id)}"`, `${header(record.id)}\n`)];
  }
  const isTaken = !purpose && record.number !== undefined && record.number !== record.id && record.id !== undefined;
  return isTaken && !read.mistake ? [changeTo(wholeOf(read), header(record.id))] : [];
}

/** The quick fixes for the marked lines in a range. */
export function fixesIn(document: RecordDocument, { start, end }: Range): CodeAction[] {
  const { relation, file, uri, lineEnd } = document;
  if (!relation?.schema) return [];
  const marks = marksOf(relation, file, document.purpose).filter(({ line }) => line >= start.line && line <= end.line);
  return [...new Set(marks.map(({ line }) => line))].slice(0, MOST_LINES).flatMap((line) => {
    const read = readLine(file, line);
    const own = marks.filter((mark) => mark.line === line);
    const fixes = [
      ...nameFixes(relation.schema!, read),
      ...choiceFixes(read),
      ...linkFixes(relation, document, read),
      ...headerFixes(relation, document, read),
    ];
    // A whole record that only lacks its number is not to be joined to another.
    const isWhole = own.some(({ kind }) => kind === 'unnumbered');
    return fixes
      .filter(({ edit }) => !isWhole || edit.range.start.line === line)
      .map(({ title, edit }) => ({
        title,
        kind: CodeActionKind.QuickFix,
        diagnostics: own.map((mark) => diagnosticOf(document, mark)),
        edit: { changes: { [uri]: [{ ...edit, newText: edit.newText.replaceAll('\n', lineEnd) }] } },
      }));
  });
}
