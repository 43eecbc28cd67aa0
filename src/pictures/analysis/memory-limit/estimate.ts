import { statSync } from 'node:fs';
import type { Metadata } from 'sharp';
import { MIB } from '../../../base/limits.js';
import { fileAndPage } from '../../decode/page-source.js';
import { hasSizeInHeader } from '../../decode/signatures.js';
import { loadSharp, MOST_BYTES_IN_MEMORY, type PictureSource, readSignature } from '../../decode/source.js';
import { imageOfPage } from '../../decode/tiff-pages.js';
import { KEYPOINTS } from '../../details/feature.js';
import type { Job } from '../job.js';

/** Rows that libvips holds while it shrinks a picture, and the share of all rows that it adds to them. */
const STREAMED_ROWS = 1024;
const STREAMED_SHARE = 1 / 8;
/** How many copies of all its pixels a format's decoder may hold. A TIFF may be one strip. */
const COPIES = { heif: 10, other: 3 };
/** For the results: small for the built-in features, large for a mask or a hosted feature, and most for keypoints. */
const RESULT_MB = { small: 4, large: 28, keypoints: 56 };

function decodingBytes({ format, width, height, channels, depth, isProgressive }: Metadata): number {
  const rowBytes = width * Math.max(3, channels) * (depth === 'uchar' ? 1 : depth === 'ushort' ? 2 : 4);
  const isStreamed = (format === 'jpeg' || format === 'png') && !isProgressive;
  const copies = format === 'heif' ? COPIES.heif : COPIES.other;
  return rowBytes * (isStreamed ? Math.min(height, STREAMED_ROWS) + height * STREAMED_SHARE : height * copies);
}

async function bytesFor(source: PictureSource, isCut: boolean): Promise<number> {
  const { file: path, page } = fileAndPage(source);
  if (typeof path !== 'string' || !hasSizeInHeader(readSignature(path))) return Infinity;
  const { size } = statSync(path);
  const options = { limitInputPixels: false, page: imageOfPage(path, page) };
  const metadata = await (await loadSharp())(path, options).metadata();
  const isLeftOnDisk = size > MOST_BYTES_IN_MEMORY && metadata.format === 'png';
  // A TIFF is mapped into memory, where only the page that is read takes room.
  const fileBytes =
    metadata.format === 'tiff' && size > MOST_BYTES_IN_MEMORY ? Math.min(size, decodingBytes(metadata)) : size;
  // A part is cut from the upright picture, and turning one takes all of it.
  const turning = isCut && (metadata.orientation ?? 1) > 1 ? metadata.width * metadata.height * 4 : 0;
  return (isLeftOnDisk ? 0 : fileBytes) + decodingBytes(metadata) + turning;
}

/** The megabytes that a job is unlikely to pass, from the headers of its files. Infinity if they do not tell. */
export async function estimate({ source, part, features, sides }: Job): Promise<number> {
  const mask = part && 'mask' in part ? part.mask : undefined;
  try {
    const bytes = (await bytesFor(source, part !== undefined)) + (mask ? await bytesFor(mask, true) : 0);
    if (features.includes(KEYPOINTS.name)) return bytes / MIB + RESULT_MB.keypoints;
    return bytes / MIB + (mask || sides.length > 0 ? RESULT_MB.large : RESULT_MB.small);
  } catch {
    // The job will meet the same fault, and name it.
    return Infinity;
  }
}
