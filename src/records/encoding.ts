import { isUtf8, joinBytes, latin1Bytes, latin1Text, utf8Bytes, utf8Text } from '../base/bytes.js';

/** Bytes 0x80 to 0x9f. Node's own decoder reads them as Latin-1 in some releases. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/**
 * UTF-8, except that what is not is read as Windows-1252. Going line by line keeps one pasted
 * line from spoiling the rest, and every byte maps to a character, so nothing is lost by a wrong guess.
 */
export function decodeText(bytes: Uint8Array, start = 0, end = bytes.length): string {
  const text = utf8Text(bytes, start, end);
  if (!text.includes('\ufffd') || isUtf8(bytes.subarray(start, end))) return text;
  // A byte-order mark is one even beside Windows-1252.
  const pieces = latin1Text(bytes, start, end).split(/(\n|\xef\xbb\xbf)/);
  return pieces.map(decodePiece).join('');
}

/** One character of UTF-8 beyond ASCII, in bytes that were read as Latin-1. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/g;
/** In Windows-1252, what can follow a letter: quotes, dashes, an ellipsis, a hard space, š and ž, ™, ® and the like. */
const AFTER_LETTER = /^.[\x85\x8a\x8b\x8e\x91-\x97\x99-\x9b\x9e\xa0\xab\xad\xae\xb0\xb2-\xb4\xb9\xbb]+$/;

/** Whether a sequence could as well be Windows-1252, as are `ß“`, `É”`, and `é` before a hard space and `»`. */
function mayBeChance({ 0: sequence, index, input }: RegExpMatchArray): boolean {
  if (!AFTER_LETTER.test(sequence)) return false;
  // Â and Ã end no word. Other capitals do, but not after a small letter.
  return sequence >= '\xdf' || (sequence >= '\xc4' && !/[a-z]/.test(input![index! - 1] ?? ''));
}

function decodePiece(latin1: string): string {
  if (!/[\x80-\xff]/.test(latin1)) return latin1;
  const raw = latin1Bytes(latin1);
  if (isUtf8(raw)) return utf8Text(raw);
  const guessed = (byte: string) => WINDOWS_1252[byte.charCodeAt(0) - 0x80] ?? byte;
  if ([...latin1.matchAll(SEQUENCE)].every(mayBeChance)) return latin1.replace(/[\x80-\x9f]/g, guessed);
  // The line has true UTF-8 in it, so only the other bytes are guessed.
  const parts = new RegExp(`${SEQUENCE.source}|[\\x80-\\x9f]`, 'g');
  return latin1.replace(parts, (part) => (part.length > 1 ? utf8Text(latin1Bytes(part)) : guessed(part)));
}

/** The same bytes if they are UTF-8, else their text as UTF-8. */
export function asUtf8(bytes: Uint8Array): Uint8Array {
  return isUtf8(bytes) ? bytes : utf8Bytes(decodeText(bytes));
}

/** Whether these bytes hold a whole line of a record at one byte a character. UTF-16 never has them side by side. */
function hasPlainLine(bytes: Uint8Array): boolean {
  const text = latin1Text(bytes);
  const sign = text.search(/%0 |[:#] /);
  return sign >= 0 && /[\r\n]/.test(text.slice(sign));
}

export function utf16Order(head: Uint8Array): 'little' | 'big' | undefined {
  if (head[0] === 0xff && head[1] === 0xfe) return 'little';
  if (head[0] === 0xfe && head[1] === 0xff) return 'big';
  // Without a mark, the zero halves of its ASCII give it away: several a line, and all on one side.
  const firstZero = head.indexOf(0);
  if (firstZero < 0 || hasPlainLine(head.subarray(0, firstZero))) return undefined;
  const zerosOn = (side: number) => count(head, (byte, at) => byte === 0 && at % 2 === side);
  const [even, odd] = [zerosOn(0), zerosOn(1)];
  const enough = 1 + 2 * Math.min(even, odd) + count(head, (byte) => byte === 0x0a);
  return odd > enough ? 'little' : even > enough ? 'big' : undefined;
}

function count(bytes: Uint8Array, holds: (byte: number, at: number) => boolean): number {
  return bytes.reduce((sum, byte, at) => sum + Number(holds(byte, at)), 0);
}

/**
 * Most lines decide, so that neither a stray return nor a line added by `echo` changes how the rest is read.
 * But a first `%0` line with a line feed outweighs them: one value can hold more returns than its record has lines.
 */
function endsLinesWithCarriageReturn(head: Uint8Array): boolean {
  if (!head.includes(0x0d)) return false;
  const text = latin1Text(head);
  if (/(?<=^|[\r\n\xbf])%0 [^\r\n]*\r*\n?/.exec(text)?.[0].endsWith('\n')) return false;
  return (text.match(/\r[^\r\n]/g)?.length ?? 0) > (text.match(/\n/g)?.length ?? 0);
}

/** How much of a file's start tells its form. */
export const HEAD_BYTES = 4096;

export type LineEnd = '\n' | '\r\n' | '\r';

/** Whether a file that starts so must go through `toScannable` before its lines can be found. */
export function needsConversion(head: Uint8Array): boolean {
  return utf16Order(head) !== undefined || endsLinesWithCarriageReturn(head);
}

/** Lines that `echo` or `cat` has added at the end are not UTF-16, and stay as they are. */
function fromUtf16(file: Uint8Array, order: 'little' | 'big'): Uint8Array {
  const pastZeros = Math.min((file.lastIndexOf(0) | 1) + 1, file.length & ~1);
  const around = latin1Text(file, pastZeros - (order === 'big' ? 1 : 2), pastZeros + 1);
  const hasAddition = /[\r\n]/.test(around) && hasPlainLine(file.subarray(pastZeros));
  const units = file.subarray(0, hasAddition ? pastZeros : file.length & ~1);
  const text = new TextDecoder(order === 'big' ? 'utf-16be' : 'utf-16le').decode(units);
  return joinBytes([utf8Bytes(text), file.subarray(units.length)]);
}

/** A whole file as bytes whose lines end in a line feed and whose ASCII is one byte a character. */
export function toScannable(file: Uint8Array): { bytes: Uint8Array; lineEnd: LineEnd } {
  const order = utf16Order(file.subarray(0, HEAD_BYTES));
  const bytes = order ? fromUtf16(file, order) : file;
  if (!endsLinesWithCarriageReturn(bytes.subarray(0, HEAD_BYTES))) return { bytes, lineEnd: lineEndOf(bytes) };
  return { bytes: latin1Bytes(latin1Text(bytes).replace(/\r\n?/g, '\n')), lineEnd: '\r' };
}

export function lineEndOf(head: Uint8Array): LineEnd {
  return head[head.indexOf(0x0a) - 1] === 0x0d ? '\r\n' : '\n';
}

/** A whole file, however an editor saved it, as text with line feeds. */
export function decodeFile(file: Uint8Array): string {
  return plainLines(decodeText(toScannable(file).bytes));
}

/** Without byte-order marks at the start of lines or carriage returns at their ends. */
export function plainLines(text: string): string {
  if (!text.includes('\r') && !text.includes('\ufeff')) return text;
  return text.replace(/(^|\n)\ufeff+/g, '$1').replace(/(?<!\r)\r+(?=\n|$)/g, '');
}
