import { join } from 'node:path';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { importRecords } from '../../src/index.js';
import { scratch } from '../support/scratch.js';
import { imported, recordsIn } from './support.js';
import {
  bag,
  gifWithXmp,
  iptc,
  packet,
  photoshopResources,
  plain,
  pngWithProfile,
  tiffOf,
  withExif,
  withIptc,
  withXmp,
} from './tagged-pictures.js';

const [KEYWORD, CITY, CAPTION] = [25, 90, 120];

async function read(picture, options = {}) {
  const result = await imported(await picture, { file: 'a.jpg', ...options });
  const { Image, ...tags } = result.values[0];
  return { ...result, tags };
}

describe('filler', () => {
  test("what a person wrote about a camera is kept, and only a camera's own text is not", async () => {
    const typed = `<dc:title>DIGITAL CAMERA</dc:title>${bag('dc:creator', ['unknown'])}${bag('dc:subject', ['default'])}`;
    expect((await read(withXmp(typed))).tags).toEqual({
      Title: 'DIGITAL CAMERA',
      Creator: ['unknown'],
      Keywords: ['default'],
    });
    const exif = { ImageDescription: 'My first digital camera', Artist: 'Unknown' };
    expect((await read(withExif(exif))).tags).toEqual({ Description: exif.ImageDescription, Creator: ['Unknown'] });
  });

  test("a copy of the camera's text is filler too", async () => {
    const jpeg = await withExif({ ImageDescription: 'SONY DSC' });
    expect((await read(withIptc([[CAPTION, 'SONY DSC']], jpeg))).tags).toEqual({});
  });
});

describe('legacy encodings', () => {
  test.each([
    ['windows-1250', 'Świątynia nad Wisłą'],
    ['windows-1251', 'Старый рынок зимой'],
    ['macintosh', 'Mühle für Getreide, Zürich'],
    ['windows-1252', 'Le vieux café'],
  ])('a caption in %s is read, and the guess is said', async (encoding, caption) => {
    const bytes = iconv.encode(caption, encoding);
    const { tags, notes } = await read(withIptc([[CAPTION, bytes]]));
    expect(tags).toEqual({ Description: caption });
    expect(notes).toContain(`read as ${encoding}`);
    expect((await read(tiffOf([[270, 2, [...bytes, 0]]], 4), { file: 'a.tif' })).tags).toEqual(tags);
    expect((await read(plain, { files: { 'a.jpg.txt': bytes } })).tags.Keywords.join(', ')).toBe(caption);
  });

  test("so is one in a JPEG's EXIF", async () => {
    const jpeg = await withExif({ ImageDescription: 'XXXXXX XXXXX' });
    iconv.encode('Старый рынок', 'windows-1251').copy(jpeg, jpeg.indexOf('XXXXXX'));
    expect((await read(jpeg)).tags).toEqual({ Description: 'Старый рынок' });
  });

  test('UTF-8 in EXIF needs no guess', async () => {
    const { tags, notes } = await read(tiffOf([[33432, 2, '© The Trust\0']], 4), { file: 'a.tif' });
    expect(tags).toEqual({ Rights: '© The Trust' });
    expect(notes).not.toContain('UTF-8');
  });

  test('--encoding settles it, and leaves UTF-8 alone', async () => {
    const picture = withIptc([
      [CAPTION, iconv.encode('Rīga', 'windows-1257')],
      [KEYWORD, 'été'],
    ]);
    const { tags, notes } = await read(picture, { encoding: 'windows-1257' });
    expect(tags).toEqual({ Description: 'Rīga', Keywords: ['été'] });
    expect(notes).not.toContain('UTF-8');
    await expect(read(picture, { encoding: 'latin-99' })).rejects.toThrow('Unknown encoding');
  });

  test('the same word in XMP settles it too', async () => {
    const jpeg = await withXmp(bag('dc:subject', ['Rīga']));
    expect((await read(withIptc([[KEYWORD, iconv.encode('Rīga', 'windows-1257')]], jpeg))).tags).toEqual({
      Keywords: ['Rīga'],
    });
  });
});

test.each([`${'long '.repeat(14)}keyword`, `${'x'.repeat(63)}é and on`, `a${'я'.repeat(40)}`])(
  'a keyword that IPTC cut comes once, whole: %s',
  async (keyword) => {
    const fields = [
      [KEYWORD, Buffer.from(keyword).subarray(0, 64)],
      [KEYWORD, 'long'],
    ];
    const { tags } = await read(withIptc(fields, await withXmp(bag('dc:subject', [keyword]))));
    expect(tags).toEqual({ Keywords: [keyword, 'long'] });
  },
);

describe('trees, people, places and rights', () => {
  const everything = withXmp(
    [
      bag('lr:hierarchicalSubject', ['Places|Wales', 'Places|Wales|Tenby']),
      bag('digiKam:TagsList', ['Places/Wales/Tenby', 'Craft/Ketch']),
      bag('Iptc4xmpExt:PersonInImage', ['Ida Moss']),
      `<mwg-rs:Regions rdf:parseType="Resource">${bag('mwg-rs:RegionList', ['<mwg-rs:Name>Ida Moss</mwg-rs:Name>', '<mwg-rs:Name>Tom Rees</mwg-rs:Name>'])}</mwg-rs:Regions>`,
      '<photoshop:City>Tenby</photoshop:City><photoshop:Country>Wales</photoshop:Country>',
      '<exif:GPSLatitude>51,40.5N</exif:GPSLatitude><exif:GPSLongitude>4,42,0W</exif:GPSLongitude>',
      '<dc:rights>© The Trust</dc:rights><dc:identifier>2001.50</dc:identifier>',
    ].join(''),
  );

  test('all come in, and the import says what may be private', async () => {
    const { tags, notes, find } = await read(everything);
    expect(tags).toEqual({
      TagTree: ['Places > Wales > Tenby', 'Craft > Ketch'],
      People: ['Ida Moss', 'Tom Rees'],
      Place: 'Tenby, Wales',
      Latitude: '51.675000',
      Longitude: '-4.700000',
      Rights: '© The Trust',
      Identifier: '2001.50',
    });
    expect(await find('ketch rees Longitude<-4.5')).toEqual([1]);
    expect(notes).toMatch(/may be private: People \(1 picture\), Place.*--drop Latitude --drop Longitude/);
  });

  test('--drop leaves them out, also where no picture has them', async () => {
    const drop = ['People', 'Place', 'Latitude', 'Longitude', 'TagTree'];
    const { tags, notes } = await read(everything, { drop });
    expect(Object.keys(tags)).toEqual(['Rights', 'Identifier']);
    expect(notes).not.toContain('private');
    expect((await read(plain, { drop })).schema).not.toMatch(/People|Rights/);
  });

  test('EXIF and IPTC give them too', async () => {
    const gps = {
      GPSLatitudeRef: 'S',
      GPSLatitude: '33/1 30/1 0/1',
      GPSLongitudeRef: 'E',
      GPSLongitude: '151/1 0/1 0/1',
    };
    const jpeg = await withExif({ Copyright: 'CC0' }, { UserComment: 'From the ferry' }, gps);
    expect((await read(withIptc([[CITY, 'Sydney']], jpeg))).tags).toEqual({
      Description: 'From the ferry',
      Place: 'Sydney',
      Latitude: '-33.500000',
      Longitude: '151.000000',
      Rights: 'CC0',
    });
  });

  test('a relation without such attributes gets none, and its garbled caption is mended by key', async () => {
    const folder = scratch({
      'a.jpg': withIptc([[CAPTION, iconv.encode('Старый рынок', 'windows-1251')]], await everything),
      'out/Schema': 'Image type image\nTitle\nCreator*\nDate type date\nDescription\nKeywords*\n',
      'out/Stable': '%0 V 1\nImage: ../a.jpg\nTitle: Typed in\nDescription: Ñòàðûé ðûíîê\n',
    });
    const { notes, changed } = await importRecords(join(folder, 'out'), join(folder, 'a.jpg'), { key: 'Image' });
    expect(changed).toBe(1);
    expect((await recordsIn(join(folder, 'out'))).map(({ values }) => values)).toEqual([
      { Image: '../a.jpg', Title: 'Typed in', Description: 'Старый рынок' },
    ]);
    expect(notes.join()).toContain("no attribute for the pictures' People");
    expect(notes.join()).not.toContain('private');
  });
});

describe('other formats', () => {
  const TITLE = '<dc:title>Quai 京</dc:title>';
  const FIELDS = [[5, 'Quai 京']];
  test.each([
    ['XMP in a GIF', 'a.gif', gifWithXmp(TITLE)],
    ['an XMP profile in a PNG', 'a.png', pngWithProfile('xmp', Buffer.from(packet(TITLE)))],
    ['an 8BIM profile in a PNG', 'a.png', pngWithProfile('8bim', photoshopResources(FIELDS))],
    ["an IPTC profile in Photoshop's wrapping", 'a.png', pngWithProfile('iptc', photoshopResources(FIELDS))],
    ['a bare IPTC profile', 'a.png', pngWithProfile('iptc', iptc(FIELDS))],
    ['XMP in a BigTIFF', 'a.tif', tiffOf([[700, 1, packet(TITLE)]], 8)],
    ['IPTC in a BigTIFF', 'a.tif', tiffOf([[33723, 7, iptc(FIELDS)]], 8)],
    ["Photoshop's resources in a TIFF", 'a.tif', tiffOf([[34377, 1, photoshopResources(FIELDS)]], 4)],
  ])('%s', async (_, file, picture) => {
    expect((await read(picture, { file })).tags).toEqual({ Title: 'Quai 京' });
  });

  test('no damage to a TIFF stops the reading of its tags', async () => {
    const whole = tiffOf(
      [
        [270, 2, 'A long caption\0'],
        [315, 2, 'Ida M\0'],
        [34665, 4, [0, 0, 0, 8]],
      ],
      8,
    );
    expect((await read(whole, { file: 'a.tif' })).tags).toEqual({ Description: 'A long caption', Creator: ['Ida M'] });
    const damage = fc.tuple(fc.nat(whole.length - 1), fc.nat(255));
    const files = Object.fromEntries(
      fc
        .sample(damage, { seed: 1, numRuns: 60 })
        .map(([at, byte], n) => [`${n}.tif`, Buffer.from(whole).fill(byte, at, at + 1)]),
    );
    const folder = scratch(files);
    expect((await importRecords(join(folder, 'out'), folder)).added).toBe(60);
  });
});

describe('Google Takeout', () => {
  const sidecar = JSON.stringify({
    title: 'a.jpg',
    description: 'Low tide',
    photoTakenTime: { timestamp: '1500000007' },
    geoData: { latitude: 0, longitude: 0 },
    people: [{ name: 'Ida' }],
  });

  test.each([
    ['a.jpg', 'a.jpg.json'],
    ['a.jpg', 'a.jpg.supplemental-metadata.json'],
    ['a(1).jpg', 'a.jpg(1).json'],
    ['a-edited.jpg', 'a.jpg.json'],
    [`${'a'.repeat(35)}.jpg`, `${'a'.repeat(35)}.jpg.supple.json`],
  ])('%s gets what %s says', async (picture, name) => {
    const folder = scratch({ [picture]: plain, [name]: sidecar });
    const { notes } = await importRecords(join(folder, 'out'), folder);
    expect((await recordsIn(join(folder, 'out')))[0].values).toEqual({
      Image: `../${picture}`,
      Date: '2017-07-14 02:40:07',
      Description: 'Low tide',
      People: ['Ida'],
    });
    expect(notes.join()).toContain('in UTC');
    expect(notes.join()).not.toContain('Left out');
  });

  test("the camera's clock stays, unless the date was corrected", async () => {
    const dateOf = async (DateTimeOriginal) =>
      (await read(withExif({}, { DateTimeOriginal }), { files: { 'a.jpg.json': sidecar } })).tags.Date;
    expect(await dateOf('2017:07:13 19:40:00')).toBe('2017-07-13 19:40:00');
    expect(await dateOf('2000:01:01 00:00:05')).toBe('2017-07-14 02:40:07');
  });

  test('other JSON is said to be left out', async () => {
    expect((await read(plain, { files: { 'a.jpg.json': '{"boxes": []}' } })).notes).toContain(
      'a.jpg.json cannot be read',
    );
  });
});
