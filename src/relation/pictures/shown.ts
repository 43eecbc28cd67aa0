import { QdbError, unlessRefused } from '../../base/errors.js';
import { hexFingerprint } from '../../base/hashing.js';
import { requireWhole } from '../../base/require-whole.js';
import { countPages } from '../../pictures/decode/tiff-pages.js';
import { PathFinder } from '../../pictures/path-finder.js';
import { cachedThumbnail, type Thumbnail } from '../../pictures/thumbnails.js';
import type { StoredRecord } from '../../records/stored-record.js';
import { disk } from '../../store/disk.js';
import type { Session } from '../session.js';
import { picturePaths } from './paths.js';
import { describePictures, type ShownPicture } from './shown-picture.js';

export type { ShownPicture };

const LARGEST_SIDE = 4096;

export interface ThumbnailOptions {
  /** Which of the record's pictures, counted from 1 as in `like(#17.2)`. The first by default. */
  readonly picture?: number | undefined;
  /** Which of its pages, counted from 1. The first by default. */
  readonly page?: number | undefined;
  /** The most pixels a side; 400 by default. A smaller picture is not enlarged. */
  readonly side?: number | undefined;
}

/** In the order that `like(#17.2)` counts. */
export function shownPictures(
  { folder, schema }: Pick<Session, 'folder' | 'schema'>,
  { values }: StoredRecord,
): ShownPicture[] {
  const files = picturePaths(folder, schema, values);
  return describePictures(schema, values, (at) => (files[at] ? describeFile(files[at]) : undefined));
}

function describeFile(file: string): Pick<ShownPicture, 'version' | 'pages'> {
  const pages = unlessRefused(() => countPages(file)) ?? 1;
  return { version: hexFingerprint(file + disk.stamp(file).mark), ...(pages > 1 && { pages }) };
}

const named = new WeakMap<StoredRecord, ShownPicture[]>();

/** As `shownPictures`, without what only the files can tell. An album is asked this once for each of its pictures. */
export function namedPictures({ schema }: Pick<Session, 'schema'>, record: StoredRecord): readonly ShownPicture[] {
  if (!named.has(record))
    named.set(
      record,
      describePictures(schema, record.values, () => undefined),
    );
  return named.get(record)!;
}

/** The `version` of one picture, counted from 1. */
export function versionOfPicture(session: Pick<Session, 'folder' | 'schema'>, record: StoredRecord, picture: number) {
  const shown = namedPictures(session, record)[picture - 1];
  const file = shown && new PathFinder(session.folder).find(shown.path);
  return file ? describeFile(file).version : undefined;
}

function pictureOf(session: Session, record: StoredRecord, picture: number): ShownPicture {
  const shown = namedPictures(session, record)[picture - 1];
  if (shown) return shown;
  throw new QdbError('not-found', `Record ${record.id} has no picture ${picture}.`);
}

function fileNamed({ folder }: Session, name: string): string {
  const file = new PathFinder(folder).find(name);
  if (file) return file;
  throw new QdbError('not-found', `${name}: no such file. "qdb check --relink" finds moved pictures.`);
}

/** The file of a record's picture, counted from 1, and what the record calls it. */
export function fileOfPicture(session: Session, record: StoredRecord, picture: number) {
  const name = pictureOf(session, record, picture).path;
  return { name, file: fileNamed(session, name) };
}

/** What a server has shown anew, it must not go on searching as it was. */
async function noticeReplacement(session: Session, image: string): Promise<void> {
  const { analyseReplaced, replacementTest } = await import('../../pictures/replaced-files.js');
  await session.readPictures(async (index, snapshot) => {
    const isReplaced = await index.withRetries(async () => replacementTest(index)({ image }));
    if (isReplaced) await analyseReplaced(index, snapshot);
  });
}

/** With `mask`, it draws the mask of that region of the picture, counted from 1. */
export async function thumbnailOf(
  session: Session,
  record: StoredRecord,
  { picture = 1, page = 1, side = 400 }: ThumbnailOptions,
  mask?: number,
): Promise<Thumbnail> {
  requireWhole('side', side, LARGEST_SIDE, 1);
  requireWhole('page', page, undefined, 1);
  const shown = pictureOf(session, record, picture);
  if (session.served) await noticeReplacement(session, shown.path);
  let name = shown.path;
  if (mask !== undefined) {
    const region = shown.regions[mask - 1];
    if (!region || !('mask' in region)) throw new QdbError('not-found', `Region ${mask} of ${name} is no mask.`);
    name = region.mask;
  }
  return cachedThumbnail(session.cache, fileNamed(session, name), { name, side, page, asMask: mask !== undefined });
}
