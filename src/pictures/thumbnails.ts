import { lstatSync, readFileSync } from 'node:fs';
import { QdbError, unlessRefused } from '../base/errors.js';
import { checksum, hexFingerprint } from '../base/hashing.js';
import type { Cache } from '../reading/cache.js';
import { CACHE_NAMES } from '../reading/names.js';
import { DamagedFile } from '../reading/table-file.js';
import { disk } from '../store/disk.js';
import { openPicture } from './decode/decode.js';
import { explainFailure } from './decode/failures.js';
import { describePage, type PictureFile, pageOf } from './decode/page-source.js';
import { withSource } from './decode/source.js';

/** Raise it with any change to how a thumbnail is drawn or stored. */
const VERSION = 2;
/** A checksum, then the original's width and height. */
const HEAD_BYTES = 12;
/** What is brighter in a mask is inside it, whatever its colour. */
const MASK_BLACK = 12;

/** A small copy of a picture: upright, in sRGB, and with nothing of the file in it but pixels. */
export interface Thumbnail {
  readonly webp: Uint8Array;
  /** The size of the upright original, in whose pixels boxes are given. */
  readonly original: { readonly width: number; readonly height: number };
}

export interface ThumbnailRequest {
  /** What errors call the picture. */
  readonly name: string;
  /** The most pixels a side. */
  readonly side: number;
  /** From 1. */
  readonly page?: number | undefined;
  /** Draws it as a mask: white inside, black outside. */
  readonly asMask?: boolean;
}

export async function drawThumbnail(
  file: PictureFile,
  { name: fileName, side, page, asMask }: ThumbnailRequest,
): Promise<Thumbnail> {
  const [source, name] = [pageOf(file, page), describePage(fileName, page)];
  const image = asMask
    ? await withSource(source, name, async (open) => open().flatten().threshold(MASK_BLACK))
    : await openPicture(source, name);
  try {
    const { format, autoOrient } = await image.metadata();
    const resized = image.resize(side, side, { fit: 'inside', withoutEnlargement: format !== 'svg' });
    const quality = format === 'svg' ? { lossless: true } : { quality: 82, smartSubsample: true };
    return { webp: await resized.webp({ ...quality, effort: 2 }).toBuffer(), original: autoOrient };
  } catch (error) {
    throw explainFailure(name, error);
  }
}

/** From the cache, as long as the file is the one that it was drawn from. */
export async function cachedThumbnail(cache: Cache, file: string, request: ThumbnailRequest): Promise<Thumbnail> {
  const { side, asMask = false, page = 1 } = request;
  const key = hexFingerprint([file, side, asMask, ...(page > 1 ? [page] : [])].join('\n'));
  const name = `${CACHE_NAMES.thumbnails}/${key.slice(0, 2)}/${key.slice(2)}`;
  const { mark, settled } = disk.stamp(file);
  // With this seed, the thumbnail of an earlier content fails its checksum as a damaged one does.
  const seed = checksum(Buffer.from(mark), VERSION);
  const stored = readStored(cache.path(name), seed);
  if (stored) return stored;

  const thumbnail = await drawThumbnail(file, request);
  const bytes = Buffer.concat([Buffer.alloc(HEAD_BYTES), thumbnail.webp]);
  bytes.writeUInt32LE(thumbnail.original.width, 4);
  bytes.writeUInt32LE(thumbnail.original.height, 8);
  bytes.writeUInt32LE(checksum(bytes.subarray(4), seed));
  try {
    if (settled) cache.write(name, [bytes]);
  } catch (error) {
    // A full disk makes pictures slow, not missing.
    if (!(error instanceof QdbError || error instanceof DamagedFile)) throw error;
  }
  return thumbnail;
}

function readStored(path: string, seed: number): Thumbnail | undefined {
  const bytes = unlessRefused(() => lstatSync(path).isFile() && readFileSync(path));
  if (!bytes || bytes.length <= HEAD_BYTES || bytes.readUInt32LE() !== checksum(bytes.subarray(4), seed))
    return undefined;
  const original = { width: bytes.readUInt32LE(4), height: bytes.readUInt32LE(8) };
  return { webp: bytes.subarray(HEAD_BYTES), original };
}
