import { type Node, type ParseError, parseTree, printParseErrorCode } from 'jsonc-parser';
import { quoted } from '../../../base/text.js';
import {
  addInstance,
  badInput,
  type Column,
  type ImportContext,
  type Slots,
  type SourceInstance,
  type SourceRecord,
} from '../../incoming.js';
import type { InputFile } from '../../sources/input-file.js';
import { countLineEnds, textOf } from '../../sources/text.js';
import { tableRecords } from '../../tabular/table.js';
import { type Member, membersOf, unpacked } from './json-shapes.js';
import { type JsonSpan, JsonSplitter } from './json-splitter.js';

/** What web services call the list of records in their answers. */
const LIST_NAMES =
  /^(?:data|records|items|results?|rows|features|objects|docs|entries|value|hits|list|bindings|@graph)$/i;
/** Members that describe an answer. They are as large for one record as for many, so they are not weighed. */
const ENVELOPE =
  /^(?:@context|_?meta|metadata|_?links|info|pagination|paging|facets|aggregations|config|schema|head|header|responseHeader|crs)$/i;
/** Of the file, for a list with such a name to be the records. */
const LEAST_SHARE = 0.2;
/** Python and others write these, though JSON has no such numbers. */
const STRING_OR_NOT_A_NUMBER = /("[^"\\]*(?:\\.[^"\\]*)*")|NaN|-?Infinity/g;

async function* spansIn(file: InputFile, context: ImportContext, splitter: JsonSplitter): AsyncGenerator<JsonSpan[]> {
  for await (const piece of textOf(file, context, true)) yield [...splitter.split(piece)];
  yield [...splitter.split('', true)];
}

/** Where the records are, when the file is one object around a list of them. */
async function findMember(file: InputFile, context: ImportContext): Promise<string | undefined> {
  if (/^\s*\{\s*"_id"/.test((await file.head()).toString('latin1', 0, 64))) return undefined;
  const lists = new Set<string>();
  const sizes = new Map<string, number>();
  let whole: JsonSpan | undefined;
  let envelope = 0;
  for await (const batch of spansIn(file, context, new JsonSplitter(file.name, undefined, true))) {
    for (const span of batch) {
      const { path, isArray, length } = span;
      if (whole || path[0] === '[]' || (path.length === 0 && isArray)) return undefined;
      if (path.length === 1 && ENVELOPE.test(path[0]!)) envelope += length;
      if (path.length === 0) whole = span;
      else if (path.indexOf('[]') === path.length - 1 && !isArray) lists.add(path.slice(0, -1).join('.'));
      else if (isArray && !path.includes('[]')) sizes.set(path.join('.'), length);
    }
  }
  if (!whole) return undefined;
  const content = whole.length - envelope;
  const isNamed = (list: string) => LIST_NAMES.test(list.split('.').at(-1)!);
  const isWeighty = (list: string) => list === '@graph' || sizes.get(list)! >= content * LEAST_SHARE;
  const bySize = [...lists].sort((a, b) => sizes.get(b)! - sizes.get(a)!);
  // Facets and related records can outweigh the list that was asked for.
  const member = bySize.find((list) => LIST_NAMES.test(list) && isWeighty(list)) ?? bySize[0];
  if (member === undefined || context.schema?.find(member).length) return undefined;
  // One record can have a long list in it too.
  const size = sizes.get(member)!;
  const isMost = !member.includes('.') && (size > whole.length * 0.7 || content - size < member.length + 32);
  if (isNamed(member) ? !isWeighty(member) : !isMost) return undefined;
  const what = `The records are the list ${quoted(member)}, and the rest was left out.`;
  context.notes.add(`${file.name}: ${what} Use --table NAME for another list, or --table '' for one record.`);
  return member;
}

function parsed(file: string, { text, line }: JsonSpan): { root: Node; source: string } {
  const attempt = (source: string) => {
    const errors: ParseError[] = [];
    return { root: parseTree(source, errors, { allowTrailingComma: true })!, source, error: errors[0] };
  };
  let result = attempt(text!);
  const mend = (found: string, string?: string) => string ?? (found === 'NaN' ? 'null' : `"${found}"`);
  if (result.error) result = attempt(text!.replace(STRING_OR_NOT_A_NUMBER, mend));
  if (!result.error) return result;
  const { error, offset } = result.error;
  const what = printParseErrorCode(error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const near = quoted(result.source.slice(offset, offset + 20));
  throw badInput(file, line + countLineEnds(result.source, 0, offset), `This is not JSON: ${what} at ${near}.`);
}

/** Numbers are taken as they are spelt, so that no digit is lost. */
function scalarOf(node: Node, source: string): string {
  if (node.type !== 'string') return node.type === 'null' ? '' : source.substr(node.offset, node.length);
  return (node.value as string).replace(/\r\n?/g, '\n').trim();
}

function slotsOf(members: readonly Member[], group: Column, source: string): Slots {
  const slots: Slots = [];
  const columns: Column[] = [];
  for (const [key, value] of members) {
    let column = group.child(key);
    for (let next = 1; column.heading !== key && slots[column.position] !== undefined; next++) {
      column = group.child(key, next);
    }
    if (value.type === 'array') column.declared.repeats = true;
    slots[column.position] ??= '';
    for (const item of value.type === 'array' ? value.children! : [value]) {
      const instance = instanceOf(item, column, source);
      if (instance !== '') addInstance(slots, column, instance);
    }
    columns.push(column);
  }
  group.arrange(columns);
  return slots;
}

function instanceOf(node: Node, column: Column, source: string): SourceInstance {
  if (node.children?.length === 0) return '';
  // A list directly inside a list has no key to go by.
  if (node.children) return slotsOf(node.type === 'array' ? [['Value', node]] : membersOf(node), column, source);
  const text = scalarOf(node, source);
  if (node.type === 'number') column.declared.numbers = true;
  else if (text) column.declared.texts = true;
  return text;
}

/** In the format `json` the file is one JSON value, which may be a wrapper around the records. */
export async function* readJson(
  file: InputFile,
  context: ImportContext,
  format: string,
): AsyncGenerator<SourceRecord[]> {
  const { table } = context.options;
  const mayUnwrap = format === 'json' && table === undefined;
  const member = mayUnwrap ? await findMember(file, context) : table || undefined;
  const origin = { file: file.name, folder: file.folder, kind: 'tree' } as const;
  const batches = spansIn(file, context, new JsonSplitter(file.name, member));
  let first: JsonSpan[] = [];
  while (first.length < 2) {
    const next = await batches.next();
    if (next.done) break;
    first = first.concat(next.value);
  }
  const all = async function* () {
    yield first;
    yield* batches;
  };
  if (first.length === 0 && table)
    throw badInput(file.name, undefined, `It has no list of records at ${quoted(table)}.`);
  if (first[0]?.isArray) {
    yield* tableRecords(rowsOf(all(), file.name), context, { origin: { ...origin, kind: 'table' }, isSheet: false });
    return;
  }
  const isAlone = mayUnwrap && first.length === 1 && first[0]!.path.length === 0;
  for await (const batch of all()) {
    yield batch.flatMap((span): SourceRecord[] => {
      const { root, source } = parsed(file.name, span);
      if (span.isArray)
        throw badInput(file.name, span.line, 'A record was expected here, like those before: a JSON object.');
      const inside = isAlone && unpacked(root);
      if (!inside) return [{ origin, line: span.line, slots: slotsOf(membersOf(root), context.root, source) }];
      context.notes.add(`${file.name}: ${inside.how} Use --table '' for one record.`);
      return inside.records.map((members) => ({
        origin,
        line: undefined,
        slots: slotsOf(members, context.root, source),
      }));
    });
  }
}

/** A list of lists is a table, with the headings in its first row. */
async function* rowsOf(batches: AsyncIterable<JsonSpan[]>, file: string) {
  for await (const batch of batches) {
    yield batch.map((span) => {
      const { root, source } = parsed(file, span);
      if (!span.isArray) throw badInput(file, span.line, 'A row was expected here, like those before: a JSON array.');
      return { line: span.line, cells: root.children!.map((cell) => scalarOf(cell, source)) };
    });
  }
}
