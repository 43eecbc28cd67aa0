import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';

export const canvas = () => sharp({ create: { width: 8, height: 8, channels: 3, background: 'red' } }).jpeg();
export const plain = await canvas().toBuffer();
export const withExif = (IFD0, IFD2 = {}, IFD3 = {}) => canvas().withExif({ IFD0, IFD2, IFD3 }).toBuffer();

function bigEndian(value, size) {
  return Buffer.from(value.toString(16).padStart(2 * size, '0'), 'hex');
}

/** Each field is its number and a text or bytes. */
export const iptc = (fields) =>
  Buffer.concat(
    fields.flatMap(([id, text]) => [
      Buffer.from([0x1c, 2, id]),
      bigEndian(Buffer.byteLength(text), 2),
      Buffer.from(text),
    ]),
  );

export function photoshopResources(fields) {
  const data = iptc(fields);
  return Buffer.concat([
    Buffer.from('8BIM\x04\x04\0\0'),
    bigEndian(data.length, 4),
    data,
    Buffer.alloc(data.length % 2),
  ]);
}

export function withIptc(fields, jpeg = plain) {
  const body = Buffer.concat([Buffer.from('Photoshop 3.0\0'), photoshopResources(fields)]);
  const segment = [Buffer.from([0xff, 0xed]), bigEndian(body.length + 2, 2), body];
  return Buffer.concat([jpeg.subarray(0, 2), ...segment, jpeg.subarray(2)]);
}

export const bag = (name, items) =>
  `<${name}><rdf:Bag>${items.map((item) => (item.startsWith('<') ? `<rdf:li rdf:parseType="Resource">${item}</rdf:li>` : `<rdf:li>${item}</rdf:li>`)).join('')}</rdf:Bag></${name}>`;

/** An XMP packet, with a namespace for each prefix that these properties use. */
export function packet(properties) {
  const prefixes = new Set([...properties.matchAll(/<(?!rdf:)([\w-]+):/g)].map(([, prefix]) => prefix));
  const namespaces = [...prefixes].map((prefix) => `xmlns:${prefix}="urn:${prefix}"`).join(' ');
  return `<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description ${namespaces}>${properties}</rdf:Description></rdf:RDF></x:xmpmeta>`;
}

export const withXmp = (properties) => canvas().withXmp(packet(properties)).toBuffer();

/** A PNG with a profile as ImageMagick writes it, after the pixels. */
export async function pngWithProfile(kind, bytes) {
  const png = await canvas().png().toBuffer();
  const text = `\n${kind}\n${String(bytes.length).padStart(8)}\n${bytes.toString('hex').replace(/.{72}/g, '$&\n')}\n`;
  const chunk = Buffer.concat([Buffer.from(`zTXtRaw profile type ${kind}\0\0`), deflateSync(text)]);
  const whole = [bigEndian(chunk.length - 4, 4), chunk, bigEndian(crc32(chunk), 4)];
  return Buffer.concat([png.subarray(0, -12), ...whole, png.subarray(-12)]);
}

export async function gifWithXmp(properties) {
  const gif = await canvas().gif().toBuffer();
  const trailer = Buffer.from([1, ...Array.from({ length: 256 }, (_, at) => 255 - at), 0]);
  const extension = [Buffer.from('\x21\xff\x0bXMP DataXMP', 'latin1'), Buffer.from(packet(properties)), trailer];
  return Buffer.concat([gif.subarray(0, -1), ...extension, gif.subarray(-1)]);
}

/** The tags of a TIFF, without pixels. Each is its number, its type and its bytes; `word` is 8 for a BigTIFF. */
export function tiffOf(tags, word) {
  const head = word === 8 ? Buffer.from('MM\0+\0\x08\0\0') : Buffer.from('MM\0*');
  const values = tags.map(([, , bytes]) => Buffer.from(bytes));
  const placeOf = (count) => 2 * word + Buffer.concat(values.slice(0, count)).length;
  const entries = tags.flatMap(([tag, type], at) => [
    ...[bigEndian(tag, 2), bigEndian(type, 2), bigEndian(values[at].length, word)],
    values[at].length <= word ? Buffer.concat([values[at]], word) : bigEndian(placeOf(at), word),
  ]);
  const directory = [bigEndian(tags.length, word === 8 ? 8 : 2), ...entries, bigEndian(0, word)];
  return Buffer.concat([head, bigEndian(placeOf(tags.length), word), ...values, ...directory]);
}
