import {
  type CompletionItem,
  CompletionItemKind,
  type Diagnostic,
  DiagnosticSeverity,
  type DocumentSymbol,
  type FoldingRange,
  SymbolKind,
} from 'vscode-languageserver';
import { GrammarError } from '../../grammar/errors.js';
import { parseSchemaTree } from '../../grammar/schema-parser.js';
import { type AttributeNode, OPTIONS, UNRESERVED_OPTIONS } from '../../grammar/schema-tree.js';
import { QdbError, type TextSpan } from '../base/errors.js';
import { didYouMean } from '../base/spelling.js';
import { offsetAt, type Position, positionAt, type Range } from '../relation/typing/positions.js';
import { TYPES } from '../schema/define-attributes.js';
import { parseSchema } from '../schema/parse-schema.js';
import { type Attribute, nameKey, ROLES } from '../schema/schema.js';
import type { SchemaDocument } from './documents.js';
import { columnsOf, wholeOf } from './record-line.js';

/* A Schema is small, so all of it is parsed again for each answer. */

const rangeOf = (text: string, { start, end }: TextSpan): Range => ({
  start: positionAt(text, start),
  end: positionAt(text, end),
});

/** None while the text cannot be parsed. */
function nodesOf(text: string): readonly AttributeNode[] {
  try {
    return parseSchemaTree(text, didYouMean).attributes;
  } catch (error) {
    if (error instanceof GrammarError) return [];
    throw error;
  }
}

export function declarationOf(text: string, { path }: Attribute): Range | undefined {
  let [node, among]: [AttributeNode | undefined, readonly AttributeNode[]] = [undefined, nodesOf(text)];
  for (const part of path.split('.')) {
    node = among.find(({ name }) => nameKey(name.text) === nameKey(part));
    among = node?.children ?? [];
  }
  return node && rangeOf(text, node.name);
}

export function schemaDiagnostics({ text, relation }: SchemaDocument): Diagnostic[] {
  const mark = (range: Range, message: string, severity: DiagnosticSeverity = DiagnosticSeverity.Error) => {
    return { range, severity, source: 'qdb', message };
  };
  try {
    const { all, definition } = parseSchema(text);
    const slips = (definition.slips ?? []).map(({ line, message }) =>
      mark(wholeOf(columnsOf(line - 1, text.split('\n')[line - 1] ?? '')), message, DiagnosticSeverity.Warning),
    );
    // The parser has checked the links within the relation, and by this text, not by the saved one.
    const outward = all.filter(({ link }) => link && link.relation !== '.');
    const broken = outward.flatMap((link) => {
      const end = relation?.endOf(link);
      return typeof end === 'string' ? mark(declarationOf(text, link)!, end) : [];
    });
    return [...slips, ...broken];
  } catch (error) {
    if (!(error instanceof QdbError && error.span)) throw error;
    return [mark(rangeOf(text, error.span), error.problems[0]!.message)];
  }
}

export function schemaSymbols(text: string, nodes = nodesOf(text)): DocumentSymbol[] {
  const endOf = ({ name, options, children }: AttributeNode): number =>
    Math.max(name.end, ...options.flatMap((one) => [one, ...one.values]).map(({ end }) => end), ...children.map(endOf));
  return nodes.map((node) => ({
    name: node.name.text,
    kind: node.children.length > 0 ? SymbolKind.Struct : SymbolKind.Field,
    range: rangeOf(text, { start: node.name.start, end: endOf(node) }),
    selectionRange: rangeOf(text, node.name),
    children: schemaSymbols(text, node.children),
  }));
}

export function schemaFolds(symbols: readonly DocumentSymbol[]): FoldingRange[] {
  return symbols.flatMap(({ range: { start, end }, children = [] }) =>
    end.line > start.line ? [{ startLine: start.line, endLine: end.line }, ...schemaFolds(children)] : [],
  );
}

function wordsAfter(before: string): readonly string[] {
  if (/\brole\s+"\w*$/.test(before)) return ROLES;
  if (/\baccess\s+"\w*$/.test(before)) return ['private'];
  const unquoted = before.replace(/"(?:[^"\\]|\\.)*"/g, ' ');
  if (/["#=]/.test(unquoted)) return [];
  if (/\btype\s+\w*$/.test(unquoted)) return TYPES;
  // The first word of a line is a name, which is the user's to choose.
  return /\S\s+\w*$/.test(unquoted) ? [...OPTIONS, ...UNRESERVED_OPTIONS] : [];
}

export function schemaCompletions(text: string, position: Position): CompletionItem[] {
  const before = text.slice(offsetAt(text, { ...position, character: 0 }), offsetAt(text, position));
  return wordsAfter(before).map((label) => ({ label, kind: CompletionItemKind.Keyword }));
}
