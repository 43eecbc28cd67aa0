import { LIMITS, MIB } from '../../base/limits.js';
import { badInput, type ImportContext } from '../incoming.js';
import { decoded, encodingOf } from './charset.js';
import type { InputFile } from './input-file.js';

/** Room for a value at the limit and the rest of its record. */
export const LONGEST_RECORD = 4 * LIMITS.valueBytes;

/** UTF-16 that was added to a file in another encoding. */
const WIDE_TEXT = /(?:[^\0]\0){3,}/g;
/** All zero bytes but one that parts two words. */
const PADDING = /(?<![^\s",;|])\0+|\0(?![^\s",;|\0])/g;

const encodings = new WeakMap<InputFile, string>();

/**
 * A file's text in pieces, with line feeds for line ends, and without byte-order marks, NUL padding or the code fence
 * that it was copied in. A piece ends with a line, unless `anywhere` lets it end inside a long one.
 */
export async function* textOf(file: InputFile, context: ImportContext, anywhere = false): AsyncGenerator<string> {
  if (!encodings.has(file)) encodings.set(file, await encodingOf(file, context));
  let fenced: boolean | undefined;
  let line = 1;
  let isNoted = false;
  const cleaned = (raw: string) => {
    let text = raw.includes('\r') ? raw.replace(/\r\r\n|\r\n?/g, '\n') : raw;
    if (text.includes('\ufeff')) text = text.replace(/^\ufeff+/gm, '');
    if (text.includes('\0')) {
      const unpadded = text.replace(WIDE_TEXT, (wide) => wide.replaceAll('\0', '')).replace(PADDING, '');
      if (!isNoted && unpadded.includes('\0')) {
        const place = `${file.name}:${line + countLineEnds(unpadded, 0, unpadded.indexOf('\0'))}`;
        context.notes.add(`${place}: Zero bytes between words became spaces. If the text looks wrong, use --encoding.`);
        isNoted = true;
      }
      text = unpadded.replaceAll('\0', ' ');
    }
    line += countLineEnds(text);
    fenced ??= /^\s*```\w*\n/.test(text);
    return fenced ? text.replace(/^```\w* *$/gm, '') : text;
  };
  let rest = '';
  for await (const piece of decoded(file, encodings.get(file)!)) {
    // A carriage return at the very end may be half of a line end.
    let end = piece.lastIndexOf('\n') + 1 || piece.slice(0, -2).lastIndexOf('\r') + 1;
    if (end === 0 && anywhere) end = piece.length - 1;
    if (end > 0) yield cleaned(rest + piece.slice(0, end));
    rest = end > 0 ? piece.slice(end) : rest + piece;
    if (rest.length > LONGEST_RECORD) throw tooLong(file.name, undefined);
  }
  // DOS programs end a file with Ctrl-Z.
  if (rest && rest !== '\x1a') yield cleaned(rest);
}

export function tooLong(file: string, line: number | undefined) {
  return badInput(file, line, `A record is too long: the limit for a value is ${LIMITS.valueBytes / MIB} MiB.`);
}

/** A file's lines in batches. `first` is the number of a batch's first line. */
export async function* linesOf(
  file: InputFile,
  context: ImportContext,
): AsyncGenerator<{ lines: string[]; first: number }> {
  let first = 1;
  for await (const piece of textOf(file, context)) {
    const lines = (piece.endsWith('\n') ? piece.slice(0, -1) : piece).split('\n');
    yield { lines, first };
    first += lines.length;
  }
}

export function countLineEnds(text: string, start = 0, end = text.length): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) {
    count++;
    if (at === end - 1) break;
  }
  return count;
}
