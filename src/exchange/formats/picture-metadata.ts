import { readFileSync } from 'node:fs';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import ExifReader from 'exifreader';
import { decodeFile } from '../../records/encoding.js';
import { parseDate } from '../../schema/dates.js';

export type Metadata = Record<'Title' | 'Creator' | 'Date' | 'Description' | 'Keywords', string[]>;

interface Tag {
  readonly value?: unknown;
  readonly description?: unknown;
  readonly attributes?: { readonly lang?: string };
}
type Tags = Partial<Record<string, Record<string, Tag | Tag[] | undefined>>>;

/** Where each is looked for, best first. The date on which a file was last changed is no date of the picture. */
const PLACES: Record<keyof Metadata, readonly string[]> = {
  Title: ['xmp.title', 'iptc.Object Name', 'exif.XPTitle', 'xmp.Headline', 'iptc.Headline', 'png.Title'],
  Creator: ['xmp.creator', 'iptc.By-line', 'exif.Artist', 'exif.XPAuthor', 'png.Author'],
  Date: [
    ...['xmp.DateCreated', 'exif.DateTimeOriginal', 'xmp.DateTimeOriginal', 'iptc.Date Created'],
    ...['exif.DateTimeDigitized', 'xmp.CreateDate', 'png.Creation Time'],
  ],
  Description: [
    'xmp.description',
    'iptc.Caption/Abstract',
    'exif.ImageDescription',
    'exif.XPComment',
    'png.Description',
  ],
  Keywords: ['xmp.subject', 'iptc.Keywords', 'exif.XPKeywords'],
};

/** What cameras write where their owner wrote nothing. */
const FILLER =
  /^(?:(?:\w+ )*DIGITAL CAMERA|SONY DSC|<[^>]*Digimax.*>|DCIM\\.*|default|unknown|Exif_JPEG.*|Camera Owner.*)$/i;
/** TIFF can keep its tags anywhere, and is read whole up to this size. */
const MOST_READ = 256 << 20;

const domParser = new DOMParser({ onError: onErrorStopParsing });

function textsOf(tags: Tags, place: string): string[] {
  const [group, name] = place.split('.') as [string, string];
  let found = [tags[group]?.[name] ?? []].flat();
  if (group === 'xmp' && Array.isArray(found[0]?.value)) found = found[0].value as Tag[];
  // Of a text in several languages, the default one.
  if (found.some((tag) => tag.attributes?.lang))
    found = [found.find((tag) => tag.attributes?.lang === 'x-default') ?? found[0]!];
  const isList = /XPKeywords|XPAuthor/.test(name);
  return found
    .map((tag) => (group === 'xmp' ? tag.value : tag.description))
    .flatMap((text) => (typeof text !== 'string' ? [] : isList ? text.split(';') : text))
    .map((text) => text.replaceAll('\0', '').replace(/\r\n?/g, '\n').trim())
    .filter((text) => text !== '' && !FILLER.test(text));
}

/** ISO, as the camera's clock showed it. */
function isoDate(text: string): string[] {
  const fields = parseDate(text.replace(/^(\d{4})[-:]00[-:]00.*|^(\d{4}-\d\d)-00$/, '$1$2'), 'mdy')?.fields;
  if (!fields || fields[0] === 0) return [];
  const parts = fields.map((field, at) => String(field).padStart(at === 0 ? 4 : 2, '0'));
  return [`${parts.slice(0, 3).join('-')} ${parts.slice(3).join(':')}`.trim()];
}

function metadataIn(tags: Tags): Metadata {
  const entries = Object.entries(PLACES).map(([name, places]) => {
    const found = places.map((place) =>
      textsOf(tags, place).flatMap((text) => (name === 'Date' ? isoDate(text) : text)),
    );
    if (name === 'Keywords') return [name, found.flat()];
    const best = found.find((texts) => texts.length > 0) ?? [];
    // Of two spellings of one date, the more exact.
    const fuller = name === 'Date' && found.flat().find((date) => date !== best[0] && date.startsWith(best[0]!));
    return [name, fuller ? [fuller] : best];
  });
  return Object.fromEntries(entries);
}

async function embedded(path: string): Promise<Tags> {
  const options = {
    expanded: true,
    includeOffsets: true,
    async: true,
    excludeTags: { mpf: true, icc: true },
    domParser,
  } as const;
  try {
    const tags = /\.tiff?$/i.test(path)
      ? ExifReader.load(path, { ...options, length: MOST_READ })
      : ExifReader.load(path, { ...options, length: 'auto' });
    return (await tags) as Tags;
  } catch {
    // Many formats have no tags, and a file that is no picture at all is reported when it is analysed.
    return {};
  }
}

function sidecar(path: string): Partial<Metadata> {
  const text = decodeFile(readFileSync(path));
  if (/\.txt$/i.test(path)) return { Keywords: text.split(/[\n,;]/).flatMap((word) => word.trim() || []) };
  const packet = /<(\w+:xmpmeta|rdf:RDF)[\s>].*<\/\1>/s.exec(text)?.[0] ?? '';
  const wrapped = packet.startsWith('<x:xmpmeta')
    ? packet
    : `<x:xmpmeta xmlns:x="adobe:ns:meta/">${packet}</x:xmpmeta>`;
  const tags = ExifReader.load(Buffer.from(`<?xpacket begin=""?>${wrapped}<?xpacket end="w"?>`), {
    expanded: true,
    domParser,
  });
  if (!tags.xmp || Object.keys(tags.xmp).every((name) => name === '_raw')) throw new Error('it is not XMP');
  return metadataIn(tags as Tags);
}

/** What a picture's tags and its sidecar files say. A sidecar overrides the tags, but keywords add up. */
export async function metadataOf(
  path: string,
  sidecars: readonly string[],
  onUnreadable: (sidecar: string) => void,
): Promise<Metadata> {
  const metadata = metadataIn(await embedded(path));
  for (const file of sidecars) {
    try {
      for (const [name, texts] of Object.entries(sidecar(file)) as [keyof Metadata, string[]][]) {
        if (name === 'Keywords') metadata.Keywords.push(...texts);
        else if (texts.length > 0) metadata[name] = texts;
      }
    } catch {
      onUnreadable(file);
    }
  }
  return { ...metadata, Keywords: [...new Set(metadata.Keywords)] };
}
