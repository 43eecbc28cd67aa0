import { isAscii, isUtf8 } from 'node:buffer';
import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import { decodeText, HEAD_BYTES, utf16Order } from '../../records/encoding.js';
import { badInput, type ImportContext } from '../incoming.js';
import type { InputFile } from './input-file.js';

/** UTF-8 with some bytes of Windows-1252 in it, as after edits in two programs. */
const MIXED = 'mixed';
const UTF8_OR_STRAY = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|([\x80-\xff])/g;
const SAMPLE_LENGTH = 1 << 16;

/** Code pages of the Latin script, likeliest first, each with the characters that its users type most. */
const LATIN_PAGES = {
  'windows-1252': 'àáâãäåæçèéêëíîïñóôõöøùúûüßœšžòì£€°©®×±½¼¾«»§µ²³º',
  'windows-1250': 'ąáâäăćčçďęéěíîłľńňóôöőřśšşťţúůüűýźżžß°©×',
  macintosh: 'àáâãäåæçèéêëíîïñóôõöøùúûüßœòì£°©®«»',
  'windows-1254': 'âçğıîöşûü°©',
  cp850: 'àáâãäåæçèéêëíîïñóôõöøùúûüßòì£°',
};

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

/** How much a text reads like words, by the characters outside ASCII and where they stand. */
function plausibility(text: string, common: string): number {
  const usual = [...text.toLowerCase()].filter((character) => `${common}‘’“”–—…\xa0`.includes(character)).length;
  const misplaced = text.match(
    /(?<=\p{Ll})(?![A-Z])\p{Lu}|(?<=\p{L})[£€°©×±½¼¾«§³‘“]\p{L}|(?<!\p{L})(?![\0-\x7f])[^\P{L}àéèåø](?!\p{L})/gu,
  );
  return usual - 2 * (misplaced?.length ?? 0);
}

async function guessCodePage(words: readonly string[]): Promise<string | undefined> {
  const { default: iconv } = await import('iconv-lite');
  const text = words.join(' ');
  const bytes = Buffer.from(text, 'latin1');
  // Accents stand alone among plain letters; other scripts come in runs.
  const inRuns = text
    .match(/(?:[\x80-\xff][@-~]?){3,}/g)
    ?.filter((run) => /[\x80-\xff]{3}|[\x80-\xff]{2}.[\x80-\xff]/.test(run));
  if ((inRuns?.join('').length ?? 0) * 3 < text.length) {
    const pages = Object.entries(LATIN_PAGES);
    const scores = pages.map(([page, common]) => plausibility(iconv.decode(bytes, page), common));
    return pages[scores.indexOf(Math.max(...scores))]![0];
  }
  const { analyse } = await import('chardet');
  const [best, next] = analyse(bytes).filter(
    ({ name }) => !/^(UTF|ISO-8859-[129]$|windows-125[024])/.test(name) && iconv.encodingExists(name),
  );
  const isClear =
    best && best.confidence >= 20 && (best.confidence > (next?.confidence ?? 0) || best.lang === next?.lang);
  return isClear && !iconv.decode(bytes, best.name).includes('\ufffd') ? best.name.toLowerCase() : undefined;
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
    const { default: iconv } = await import('iconv-lite');
    if (iconv.encodingExists(options.encoding)) return options.encoding;
    throw new QdbError('usage', `Unknown encoding ${quoted(options.encoding)}. Try a name such as windows-1250.`);
  }
  let sample = '';
  let sound: Buffer | undefined;
  for await (const bytes of wholeCharacters(file)) {
    if (isUtf8(bytes)) sound ??= isAscii(bytes) ? undefined : bytes;
    else if (sample.length < SAMPLE_LENGTH * 64) sample += bytes.toString('latin1');
    else break;
  }
  if (!sample) return 'utf8';
  const strays = [...sample.matchAll(UTF8_OR_STRAY)].map((match) => match[1] !== undefined);
  const strayCount = strays.filter(Boolean).length;
  const words = (sample.match(/[@-\xff]+/g) ?? [])
    .filter((word) => /[\x80-\xff]/.test(word))
    .slice(0, SAMPLE_LENGTH / 8);
  const page = await guessCodePage(words);
  const sequences = strays.length - strayCount + (sound ? sound.length - sound.toString().length : 0);
  const isMixed = options.encoding || sequences >= strayCount * (page === 'windows-1252' ? 0.2 : 1);
  const encoding = isMixed ? MIXED : page;
  if (!encoding) {
    const message = 'This file is not in UTF-8, and its text does not show which encoding it is in.';
    throw badInput(file.name, undefined, `${message} Name it, as in --encoding windows-1251, shift_jis or gbk.`);
  }
  const odd = Buffer.from(words.find((word) => !isUtf8(Buffer.from(word, 'latin1'))) ?? '', 'latin1');
  const example = quoted(isMixed ? decodeMixed(odd) : (await import('iconv-lite')).default.decode(odd, encoding));
  const how = isMixed ? 'has bytes that are not UTF-8; they were' : 'is not in UTF-8, and was';
  notes.add(
    `${file.name} ${how} read as ${isMixed ? 'windows-1252' : page}, giving ${example}. If that is wrong, use --encoding.`,
  );
  return encoding;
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
