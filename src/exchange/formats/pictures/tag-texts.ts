import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { type CodePageGuess, guessCodePage } from '../../sources/code-pages.js';
import type { Tag, Tags } from './embedded-tags.js';

/** IPTC allows 32 bytes or more in a field, and 64 in a keyword. Writers cut there, at times inside a character. */
const LEAST_CUT = 32;
const KEYWORD_BYTES = 64;
/** What a cut between characters, or after a space, may leave less. */
const CUT_SLACK = 3;

/** What cameras write into EXIF where their owner wrote nothing. */
const FILLER = new RegExp(
  `^(?:${[
    '(?:(?:OLYMPUS|KONICA|MINOLTA|SANYO|SAMSUNG|KODAK|PENTAX|RICOH|CASIO|FUJIFILM|EPSON|LEICA|HP|GE) )*DIGITAL CAMERA',
    'SONY DSC|SAMSUNG(?: CSC| CAMERA PICTURES)?|Digital (?:Still ?)?Camera|<[^>]*(?:Digimax|Samsung|SAMSUNG).*>',
    'DCIM[\\\\/].*|[Dd]efault|unknown|Exif_JPEG.*|Camera Owner.*|binary comment|User comments|[0-9a-f]{32,}',
  ].join('|')})$`,
);

const tidied = (text: string) => text.replaceAll('\0', '').replace(/\r\n?/g, '\n').trim();

/** The members of an XMP list, or the one value that stands in its place. Of several languages, the default one. */
function itemsOf(tag: Tag | undefined): Tag[] {
  const items: Tag[] = Array.isArray(tag?.value) ? tag.value : tag ? [tag] : [];
  if (!items.some((item) => item.attributes?.lang)) return items;
  return [items.find((item) => item.attributes?.lang === 'x-default') ?? items[0]!];
}

/** A member of an XMP structure, which ExifReader gives with or without a tag around it. */
function memberOf(structure: Tag, name: string): Tag | undefined {
  return ((structure.value ?? structure) as Record<string, Tag | undefined>)[name];
}

/** The texts of one picture's tags. IPTC and EXIF seldom name their encoding, so it is guessed from all of them together. */
export class TagTexts {
  /** The encoding that was guessed, if any text needed one. */
  guess: CodePageGuess | undefined;
  /** The texts that were read by that guess. */
  readonly guessed = new Set<string>();
  #encoding = 'windows-1252';

  private constructor(readonly tags: Tags) {}

  /** `places` are those that will be asked for, each as `group.name`. */
  static async of(tags: Tags, places: readonly string[], encoding: string | undefined): Promise<TagTexts> {
    const texts = new TagTexts(tags);
    const legacy = places.flatMap((place) => texts.#stored(place)).filter((held) => typeof held !== 'string');
    if (encoding) texts.#encoding = encoding;
    else if (legacy.length > 0) {
      const raw = legacy.map((bytes) => bytes.toString('latin1')).join(' ');
      const example = iconv.decode(legacy[0]!, texts.#encoding);
      texts.guess = (await guessCodePage(raw, texts.#xmpText)) ?? { page: texts.#encoding, example };
      texts.#encoding = texts.guess.page;
    }
    return texts;
  }

  /** A place in XMP may go on into structures, as `xmp.Regions.RegionList.Name` does. */
  at(place: string): string[] {
    const texts = this.#stored(place).map((held) => this.#decoded(held));
    if (/^exif\.XP(?:Keywords|Author)/.test(place))
      return texts.flatMap((list) => list.split(';').map(tidied)).filter(Boolean);
    const isCameras = /^exif\.(?!XP)/.test(place);
    // Photo managers copy the camera's text to the other captions.
    const copied = /description|Caption/.test(place) ? this.#stored('exif.ImageDescription') : [];
    const isFiller = (text: string) =>
      FILLER.test(text) && (isCameras || copied.some((held) => this.#decoded(held) === text));
    // Cameras also keep settings in the comment, as bytes.
    return texts.filter((text) => text !== '' && !isFiller(text) && !(isCameras && /[^\P{Cc}\s]/u.test(text)));
  }

  /** The IPTC keywords that are so long that they may have been cut. */
  get cutKeywords(): string[] {
    const lengths = this.#tagsAt('iptc.Keywords').map(({ value }) => (value as number[]).length);
    return this.#stored('iptc.Keywords')
      .filter((_, at) => lengths[at]! >= KEYWORD_BYTES - CUT_SLACK && lengths[at]! <= KEYWORD_BYTES)
      .map((held) => this.#decoded(held));
  }

  get #xmpText(): string {
    return Object.values(this.tags.xmp ?? {})
      .map((tag) => (tag as Tag).description)
      .join(' ');
  }

  #decoded(held: string | Buffer): string {
    if (typeof held === 'string') return tidied(held);
    const text = tidied(iconv.decode(held, this.#encoding));
    this.guessed.add(text);
    return text;
  }

  #tagsAt(place: string): Tag[] {
    const [group, name, ...members] = place.split('.') as ['exif' | 'iptc' | 'xmp' | 'png', string];
    const found = [this.tags[group]?.[name] ?? []].flat();
    if (group !== 'xmp') return found;
    const inner = (items: Tag[], member: string) => items.flatMap((item) => itemsOf(memberOf(item, member)));
    return (members as string[]).reduce(inner, found.flatMap(itemsOf));
  }

  /** Text where the encoding is known, else bytes. */
  #stored(place: string): (string | Buffer)[] {
    return this.#tagsAt(place).flatMap(({ value, description }) => {
      const text = place.startsWith('xmp') ? value : description;
      if (place === 'exif.UserComment' && typeof (value as unknown[])[0] === 'number')
        return userComment(Buffer.from(value as number[]));
      if (typeof text !== 'string') return [];
      if (place.startsWith('iptc')) return this.#iptcText(Buffer.from(value as number[]), text);
      return /^(?:exif\.(?!XP)|png)/.test(place) ? this.#plainText(text) : text;
    });
  }

  /** ExifReader reads what is not UTF-8 as Latin-1, and only the file can tell that it did. */
  #plainText(asRead: string): string | Buffer {
    const file = this.tags.bytes;
    if (!file || !/[\x80-\xff]/.test(asRead) || /[\u0100-\uffff]/.test(asRead) || file.includes(asRead)) return asRead;
    const bytes = Buffer.from(asRead, 'latin1');
    return file.includes(bytes) ? bytes : asRead;
  }

  #iptcText(bytes: Buffer, asRead: string): string | Buffer {
    if (isUtf8(bytes)) return asRead;
    const declared = (this.tags.iptc?.['Coded Character Set'] as Tag | undefined)?.description;
    if (/^(?:ISO|Windows)/i.test(String(declared))) return asRead;
    const whole = new TextDecoder().decode(bytes, { stream: true });
    const isCut = bytes.length >= LEAST_CUT && !whole.includes('\ufffd');
    const seemsUtf8 = declared === 'UTF-8' || /\P{ASCII}/u.test(whole) || Buffer.from(this.#xmpText).includes(bytes);
    return isCut && seemsUtf8 ? whole : bytes;
  }
}

/** Its first eight bytes name the encoding, but not the order of UTF-16's bytes. */
function userComment(bytes: Buffer): string | Buffer {
  const [code, body] = [bytes.toString('latin1', 0, 8), bytes.subarray(8)];
  if (code.startsWith('UNICODE')) return iconv.decode(body, 'utf-16');
  if (!/^(?:ASCII|\0)/.test(code) || /[^\P{Cc}\s\0\x80-\x9f]/u.test(body.toString('latin1'))) return '';
  return isUtf8(body) ? body.toString() : body;
}
