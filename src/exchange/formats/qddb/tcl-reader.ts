import { quoted } from '../../../base/text.js';
import type { RecordInput } from '../../../records/input.js';
import { badInput } from '../../incoming.js';
import { inputOf, itemsOf, type NumberedValue } from './qddb-items.js';

const PAIR = /^\s*([\p{L}\p{M}\d_.]+),(\d+(?:\.\d+)*)(?:\s+(.*))?$/u;

/** How many braces a text leaves open, or -1 if the first of them closes before its end. */
function openBraces(text: string): number {
  let depth = 0;
  for (const { 0: token, index } of text.matchAll(/\\.|[{}]/gs)) {
    if (token.length === 1) depth += token === '{' ? 1 : -1;
    if (depth === 0 && index < text.trimEnd().length - 1) return -1;
  }
  return depth;
}

/**
 * The records of a text in the spelling of `qadd -tcl`: a line such as `Borrower.Phone,2.1 555` for each value, and a
 * blank line between records. A value in braces, or with a backslash at the end of its line, can go on over more lines.
 */
export function tclInputs(text: string, file: string): RecordInput[] {
  const records: NumberedValue[][] = [[]];
  const lines = text.split(/\r\n?|\n/);
  for (let at = 0; at < lines.length; at++) {
    if (lines[at]!.trim() === '') records.push([]);
    if (/^\s*(?:#|$)/.test(lines[at]!)) continue;
    const line = at + 1;
    const [, name = '', numbers = '', first = ''] = PAIR.exec(lines[at]!) ?? [];
    const [names, instances] = [name.split('.'), numbers.split('.').map(Number)];
    if (!name || names.length !== instances.length) {
      const wayOut = 'Expected a name, an instance number for each of its parts, and a value: Borrower.Name,2.1 Jane';
      throw badInput(file, line, `Cannot read ${quoted(lines[at]!)}. ${wayOut}`);
    }
    let value = first;
    while (value.startsWith('{') ? openBraces(value) > 0 : value.endsWith('\\') && at + 1 < lines.length) {
      if (++at === lines.length) throw badInput(file, line, 'This brace is never closed.');
      value = `${value.startsWith('{') ? value : value.slice(0, -1)}\n${lines[at]}`;
    }
    if (value.startsWith('{') && openBraces(value) === 0) value = value.trimEnd().slice(1, -1);
    const path = names.map((part, level) => ({ name: part, instance: instances[level]! }));
    records.at(-1)!.push({ path, value: value.trim() });
  }
  return records.filter((values) => values.length > 0).map((values) => inputOf(itemsOf(values)));
}
