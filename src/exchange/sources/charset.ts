import { isAscii, isUtf8 } from 'node:buffer';
import { decodeText, HEAD_BYTES, utf16Order } from '../../records/encoding.js';
import { badInput, type ImportContext } from '../incoming.js';
import type { InputFile } from './input-file.js';

/** UTF-8 with some bytes of Windows-1252 in it, as after edits in two programs. */
const MIXED = 'mixed';
const UTF8_OR_STRAY = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|([\x80-\xff])/g;
const SAMPLE_LENGTH = 1 << 22;

/** Chunks that end between characters of UTF-8. */
async function* wholeCharacters(file: InputFile): AsyncGenerator<Buffer> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of file.chunks()) {
    const bytes = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    let end = bytes.length;
    while (end > 0 && end > bytes.length - 3 && (bytes[end - 1]! & 0xc0) === 0x80) end--;
    end = bytes[end - 1]! >= 0xc0 ? end - 1 : bytes.length;
    rest = bytes.subarray(end);
    yield bytes.subarray(0, end);
  }
  yield rest;
}

function markedEncoding(head: Buffer): string | undefined {
  if (head.length >= 4 && [0xfffe0000, 0xfeff].includes(head.readUInt32BE())) return 'utf-32';
  const order = utf16Order(head.subarray(0, HEAD_BYTES));
  return order && (order === 'big' ? 'utf-16be' : 'utf-16le');
}

/** The encoding that a file marks, or that its bytes allow. A guess leaves a note. */
export async function encodingOf(file: InputFile, { options, notes }: ImportContext): Promise<string> {
  const marked = markedEncoding(await file.head());
  if (marked) return marked;
  if (options.encoding && !/^utf-?8$/i.test(options.encoding)) {
    return (await import('./code-pages.js')).knownEncoding(options.encoding);
  }
  let sample = '';
  let sound: Buffer | undefined;
  for await (const bytes of wholeCharacters(file)) {
    if (isUtf8(bytes)) sound ??= isAscii(bytes) ? undefined : bytes;
    else if (sample.length < SAMPLE_LENGTH) sample += bytes.toString('latin1');
    else break;
  }
  if (!sample) return 'utf8';
  const strays = [...sample.matchAll(UTF8_OR_STRAY)].map((match) => match[1] !== undefined);
  const strayCount = strays.filter(Boolean).length;
  const { describeGuess, guessCodePage } = await import('./code-pages.js');
  const guess = await guessCodePage(sample);
  const sequences = strays.length - strayCount + (sound ? sound.length - sound.toString().length : 0);
  if (options.encoding || sequences >= strayCount * (guess?.page === 'windows-1252' ? 0.2 : 1)) {
    const odd = sample.match(/[@-\xff]+/g)?.find((word) => !isUtf8(Buffer.from(word, 'latin1'))) ?? '';
    const example = decodeMixed(Buffer.from(odd, 'latin1'));
    notes.add(
      `${file.name} has bytes that are not UTF-8; they were read as ${describeGuess({ page: 'windows-1252', example })}`,
    );
    return MIXED;
  }
  if (!guess) {
    const message = 'This file is not in UTF-8, and its text does not show which encoding it is in.';
    throw badInput(file.name, undefined, `${message} Name it, as in --encoding windows-1251, shift_jis or gbk.`);
  }
  notes.add(`${file.name} is not in UTF-8, and was read as ${describeGuess(guess)}`);
  return guess.page;
}

function decodeMixed(bytes: Buffer): string {
  return bytes.toString('latin1').replace(UTF8_OR_STRAY, (found) => decodeText(Buffer.from(found, 'latin1')));
}

export async function* decoded(file: InputFile, encoding: string): AsyncGenerator<string> {
  if (encoding === 'utf8' || encoding === MIXED) {
    for await (const bytes of wholeCharacters(file)) yield encoding === MIXED ? decodeMixed(bytes) : bytes.toString();
    return;
  }
  const decoder = (await import('iconv-lite')).default.getDecoder(encoding);
  for await (const bytes of file.chunks()) yield decoder.write(bytes);
  yield decoder.end() ?? '';
}
