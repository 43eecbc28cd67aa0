import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { decodeFile, utf16Order } from '../../../records/encoding.js';
import { parseDate } from '../../../schema/dates.js';
import { type CodePageGuess, guessCodePage } from '../../sources/code-pages.js';
import { embeddedTags, xmpTags } from './embedded-tags.js';
import { TagTexts } from './tag-texts.js';
import { readTakeout } from './takeout.js';

/** Where each is looked for, best first. The date on which a file was last changed is no date of the picture. */
const PLACES = {
  Title: ['xmp.title', 'iptc.Object Name', 'exif.XPTitle', 'xmp.Headline', 'iptc.Headline', 'png.Title'],
  Creator: ['xmp.creator', 'iptc.By-line', 'exif.Artist', 'exif.XPAuthor', 'png.Author'],
  Date: [
    ...['xmp.DateCreated', 'exif.DateTimeOriginal', 'xmp.DateTimeOriginal', 'iptc.Date Created'],
    ...['exif.DateTimeDigitized', 'xmp.CreateDate', 'png.Creation Time'],
  ],
  Description: [
    ...['xmp.description', 'iptc.Caption/Abstract', 'exif.ImageDescription', 'exif.XPComment', 'png.Description'],
    ...['exif.UserComment', 'xmp.UserComment'],
  ],
  Keywords: ['xmp.subject', 'iptc.Keywords', 'exif.XPKeywords'],
  People: [
    ...['xmp.PersonInImage', 'xmp.PersonInImageWDetails.PersonName', 'xmp.People'],
    ...['xmp.Regions.RegionList.Name', 'xmp.RegionInfo.Regions.PersonDisplayName'],
  ],
  Rights: ['xmp.rights', 'iptc.Copyright Notice', 'exif.Copyright', 'png.Copyright'],
  Identifier: ['xmp.identifier', 'xmp.Identifier', 'xmp.ArtworkOrObject.AOSourceInvNo'],
};

/** The tags that hold paths in a tree of keywords, each with what parts its levels. */
const TREES = {
  'xmp.hierarchicalSubject': '|',
  'xmp.TagsList': '/',
  'xmp.LastKeywordXMP': '/',
  'xmp.CatalogSets': '|',
};

const LOCATION_MEMBERS = ['LocationName', 'Sublocation', 'City', 'ProvinceState', 'CountryName'];
/** The ways of naming a place, best first, each from the spot to the country. */
const ADDRESSES = [
  LOCATION_MEMBERS.map((member) => `xmp.LocationShown.${member}`),
  ['xmp.Location', 'xmp.City', 'xmp.State', 'xmp.Country'],
  ['iptc.Sub-location', 'iptc.City', 'iptc.Province/State', 'iptc.Country/Primary Location Name'],
  LOCATION_MEMBERS.map((member) => `xmp.LocationCreated.${member}`),
];

const ALL_PLACES = [...Object.values(PLACES), ...ADDRESSES].flat();
/** Of these, all that the tags and the sidecars say counts. */
const ADDING_UP: readonly string[] = ['Keywords', 'TagTree', 'People'];

export type Metadata = Record<keyof typeof PLACES | 'TagTree' | 'Place' | 'Latitude' | 'Longitude', string[]>;

/** What was read of one picture, and what of that is to be said. */
export interface PictureReading {
  readonly metadata: Metadata;
  readonly guesses: CodePageGuess[];
  readonly unreadableSidecars: string[];
  hasUtcDate: boolean;
}

const distinct = (texts: readonly string[]) => [...new Set(texts)];
const asOne = (texts: readonly string[], separator: string) =>
  texts.length > 0 ? [distinct(texts).join(separator)] : [];

/** ISO, as the camera's clock showed it. */
function isoDate(text: string): string[] {
  const fields = parseDate(text.replace(/^(\d{4})[-:]00[-:]00.*|^(\d{4}-\d\d)-00$/, '$1$2'), 'mdy')?.fields;
  if (!fields || fields[0] === 0) return [];
  const parts = fields.map((field, at) => String(field).padStart(at === 0 ? 4 : 2, '0'));
  return [`${parts.slice(0, 3).join('-')} ${parts.slice(3).join(':')}`.trim()];
}

/** Of two spellings of one date, the more exact. */
function dateIn(texts: TagTexts): string[] {
  const dates = PLACES.Date.flatMap((place) => texts.at(place)).flatMap(isoDate);
  return [dates.find((date) => date !== dates[0] && date.startsWith(dates[0]!)) ?? dates[0] ?? []].flat();
}

/** Devices without a fix write 0, 0. */
function position(latitude = Number.NaN, longitude = Number.NaN): Pick<Metadata, 'Latitude' | 'Longitude'> {
  const isReal = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 && (latitude !== 0 || longitude !== 0);
  return { Latitude: isReal ? [latitude.toFixed(6)] : [], Longitude: isReal ? [longitude.toFixed(6)] : [] };
}

/** XMP spells them `50,3.6N` or `50,3,36N`; some drones write a plain number. */
function degreesIn([text = '']: readonly string[]): number {
  const [, degrees, minutes = 0, seconds = 0, side = ''] =
    /^([-+]?[\d.]+)(?:,([\d.]+))?(?:,([\d.]+))? ?([NSEW])?$/.exec(text) ?? [];
  return (Number(degrees) + Number(minutes) / 60 + Number(seconds) / 3600) * (/[SW]/.test(side) ? -1 : 1);
}

function metadataIn(texts: TagTexts): Metadata {
  const all = (places: readonly string[]) => places.flatMap((place) => texts.at(place));
  const firstOf = (lists: string[][]) => lists.find((list) => list.length > 0) ?? [];
  const best = (places: readonly string[]) => firstOf(places.map((place) => texts.at(place)));
  const paths = Object.entries(TREES).flatMap(([place, separator]) =>
    texts.at(place).map((path) => path.split(separator).flatMap((level) => level.trim() || [])),
  );
  const inXmp = position(degreesIn(texts.at('xmp.GPSLatitude')), degreesIn(texts.at('xmp.GPSLongitude')));
  return {
    Title: best(PLACES.Title),
    Creator: best(PLACES.Creator),
    Date: dateIn(texts),
    Description: best(PLACES.Description),
    Keywords: all(PLACES.Keywords),
    TagTree: paths.flatMap((levels) => levels.join(' > ') || []),
    People: all(PLACES.People),
    Place: asOne(firstOf(ADDRESSES.map(all)), ', '),
    ...(inXmp.Latitude.length > 0 ? inXmp : position(texts.tags.gps?.Latitude, texts.tags.gps?.Longitude)),
    Rights: asOne([...best(PLACES.Rights), ...texts.at('xmp.UsageTerms')], '\n'),
    Identifier: asOne(best(PLACES.Identifier), '; '),
  };
}

async function readSidecar(path: string, reading: PictureReading, encoding?: string): Promise<Partial<Metadata>> {
  const bytes = readFileSync(path);
  let text = decodeFile(bytes);
  if (/\.xmp$/i.test(path)) return metadataIn(await TagTexts.of(xmpTags(text), [], encoding));
  if (/\.json$/i.test(path)) {
    const { latitude, longitude, ...said } = readTakeout(text, reading.metadata.Date[0]);
    reading.hasUtcDate = said.Date.length > 0;
    return { ...said, ...position(latitude, longitude) };
  }
  if (!isUtf8(bytes) && !utf16Order(bytes)) {
    const guess = encoding ? undefined : await guessCodePage(bytes.toString('latin1'));
    if (guess) reading.guesses.push(guess);
    text = iconv.decode(bytes, encoding ?? guess?.page ?? 'windows-1252');
  }
  return { Keywords: text.split(/[\r\n,;]/).flatMap((word) => word.trim() || []) };
}

/** What a picture's tags and its sidecar files say. A sidecar overrides the tags, but lists add up. */
export async function readPicture(
  path: string,
  sidecars: readonly string[],
  encoding?: string,
): Promise<PictureReading> {
  const texts = await TagTexts.of(await embeddedTags(path), ALL_PLACES, encoding);
  const metadata = metadataIn(texts);
  const reading: PictureReading = { metadata, guesses: [], unreadableSidecars: [], hasUtcDate: false };
  for (const file of sidecars) {
    try {
      for (const [name, said] of Object.entries(await readSidecar(file, reading, encoding)) as [
        keyof Metadata,
        string[],
      ][]) {
        if (ADDING_UP.includes(name)) metadata[name].push(...said);
        else if (said.length > 0) metadata[name] = said;
      }
    } catch {
      reading.unreadableSidecars.push(file);
    }
  }
  const { Keywords, TagTree, People } = metadata;
  const continues = (start: string) => (other: string) => other !== start && other.startsWith(start);
  const cut = texts.cutKeywords.filter((keyword) => Keywords.some(continues(keyword)));
  metadata.Keywords = distinct(Keywords).filter((keyword) => !cut.includes(keyword));
  metadata.TagTree = distinct(TagTree).filter((branch) => !TagTree.some(continues(`${branch} > `)));
  metadata.People = distinct(People);
  const kept = Object.values(metadata).flat().join('\n');
  if (texts.guess && [...texts.guessed].some((text) => kept.includes(text))) reading.guesses.push(texts.guess);
  return reading;
}
