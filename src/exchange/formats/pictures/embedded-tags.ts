import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { inflateSync } from 'node:zlib';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import ExifReader from 'exifreader';
import { isTiff, type ReadAt, tagsOfTiff } from './tiff-tags.js';

/** A tag as ExifReader gives it. The value of an XMP tag is a text, a list of tags, or an object of them. */
export interface Tag {
  readonly value?: unknown;
  readonly description?: unknown;
  readonly attributes?: { readonly lang?: string };
}

export type Tags = Partial<Record<'exif' | 'iptc' | 'xmp' | 'png', Record<string, Tag | Tag[] | undefined>>> & {
  readonly gps?: { readonly Latitude?: number; readonly Longitude?: number };
  /** The part of the file that the tags were read from. */
  readonly bytes?: Buffer;
};

const MOST_PROFILE_BYTES = 32 << 20;
const domParser = new DOMParser({ onError: onErrorStopParsing });
const OPTIONS = { expanded: true, excludeTags: { mpf: true, icc: true }, domParser } as const;

/** The tags in the text of an XMP file or packet. Throws if there are none. */
export function xmpTags(text: string): Tags {
  const packet = /<(\w+:xmpmeta|rdf:RDF)[\s>].*<\/\1>/s.exec(text)?.[0] ?? '';
  const wrapped = packet.startsWith('<x:xmpmeta')
    ? packet
    : `<x:xmpmeta xmlns:x="adobe:ns:meta/">${packet}</x:xmpmeta>`;
  const { xmp } = ExifReader.load(Buffer.from(`<?xpacket begin=""?>${wrapped}<?xpacket end="w"?>`), OPTIONS);
  if (!xmp || Object.keys(xmp).every((name) => name === '_raw')) throw new Error('it is not XMP');
  return { xmp } as Tags;
}

/** The IPTC tags among Photoshop's resources. ExifReader takes those only from a JPEG, so they are put into one. */
function photoshopTags(resources: Buffer): Tags {
  const start = resources.indexOf('8BIM\x04\x04');
  if (start < 0) return {};
  const segment = Buffer.concat([Buffer.from('\0\0Photoshop 3.0\0'), resources.subarray(start, start + 65_000)]);
  segment.writeUInt16BE(segment.length);
  const jpeg = Buffer.concat([Buffer.from('ffd8ffed', 'hex'), segment, Buffer.from('ffd9', 'hex')]);
  const { iptc } = ExifReader.load(jpeg, OPTIONS);
  return (iptc ? { iptc } : {}) as Tags;
}

/** IPTC fields without Photoshop's wrapping start with this byte. */
const IPTC_MARKER = 0x1c;

function asResource(iptc: Buffer): Buffer {
  const head = Buffer.from('8BIM\x04\x04\0\0size');
  head.writeUInt32BE(iptc.length, 8);
  return Buffer.concat([head, iptc]);
}

/** ImageMagick and GIMP keep tags in a PNG's text chunks, as hexadecimal digits. */
function* pngProfiles(read: ReadAt): Generator<() => Tags> {
  for (let at = 8, head = read(at, 40); head.length >= 12; at += 12 + head.readUInt32BE(), head = read(at, 40)) {
    const found = /^(tEXt|zTXt)Raw profile type (xmp|iptc|8bim)\0/i.exec(head.toString('latin1', 4));
    if (head.toString('latin1', 4, 8) === 'IEND') return;
    if (!found) continue;
    const data = read(at + 8, Math.min(head.readUInt32BE(), MOST_PROFILE_BYTES)).subarray(found[0].length - 4);
    yield () => {
      const text = found[1] === 'zTXt' ? inflateSync(data.subarray(1), { maxOutputLength: MOST_PROFILE_BYTES }) : data;
      const digits = text.toString('latin1').replace(/^\s*\S.*\n\s*\d+\n|\s/g, '');
      const profile = Buffer.from(digits, 'hex');
      if (found[2]!.toLowerCase() === 'xmp') return xmpTags(profile.toString());
      return photoshopTags(profile[0] === IPTC_MARKER ? asResource(profile) : profile);
    };
  }
}

function gifTags(read: ReadAt): Tags {
  const gif = read(0, Number.POSITIVE_INFINITY);
  const start = gif.indexOf('\x21\xff\x0bXMP DataXMP', 0, 'latin1');
  return start < 0 ? {} : xmpTags(gif.toString('utf8', start, gif.indexOf(0, start)));
}

function tiffTags(read: ReadAt): Tags {
  const bytes = tagsOfTiff(read);
  return { ...photoshopTags(bytes), ...(ExifReader.load(bytes, OPTIONS) as Tags), bytes };
}

async function commonTags(path: string): Promise<Tags> {
  const tags = await ExifReader.load(path, { ...OPTIONS, includeOffsets: true, async: true, length: 'auto' });
  const buffer = tags.metadataRange?.buffer;
  return { ...(tags as Tags), ...(buffer && { bytes: Buffer.from(buffer as ArrayBuffer) }) };
}

/** Many formats have no tags, and a file that is no picture at all is reported when it is analysed. */
async function orNone(work: () => Tags | Promise<Tags>): Promise<Tags> {
  try {
    return await work();
  } catch {
    return {};
  }
}

/** The tags inside a picture file. */
export function embeddedTags(path: string): Promise<Tags> {
  return orNone(async () => {
    const file = openSync(path, 'r');
    try {
      const { size } = fstatSync(file);
      const read: ReadAt = (position, length) => {
        const bytes = Buffer.alloc(Math.max(0, Math.min(length, size - position)));
        return bytes.length === 0 ? bytes : bytes.subarray(0, readSync(file, bytes, 0, bytes.length, position));
      };
      const head = read(0, 4);
      if (isTiff(head)) return tiffTags(read);
      if (head.toString('latin1') === 'GIF8') return gifTags(read);
      let tags = await orNone(() => commonTags(path));
      for (const profile of head.toString('latin1') === '\x89PNG' ? pngProfiles(read) : []) {
        const hasIptc = Object.keys(tags.iptc ?? {}).length > 0;
        const more = await orNone(profile);
        tags = { ...more, ...tags, ...(!hasIptc && more.iptc && { iptc: more.iptc }) };
      }
      return tags;
    } finally {
      closeSync(file);
    }
  });
}
