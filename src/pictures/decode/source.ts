import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import type { Sharp, SharpOptions } from 'sharp';
import { QdbError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { once } from '../../base/once.js';
import { explainFailure } from './failures.js';
import { fileAndPage, type PictureFile, type PictureSource } from './page-source.js';
import { foreignFormat, isStreamable, SIGNATURE_BYTES } from './signatures.js';
import { locatePage } from './tiff-pages.js';

export type { PictureSource };

export type Opening = Pick<SharpOptions, 'autoOrient'>;

/** Starts a new pipeline on one picture: upright, unless told otherwise. */
export type Opener = (opening?: Opening) => Sharp;

/** A larger file is left on disk for sharp to stream. */
export const MOST_BYTES_IN_MEMORY = 8 << 20;

export const loadSharp = once(async () => {
  const { default: sharp } = await import('sharp');
  // The cache would answer for a file that was since replaced, and keep large pictures in memory.
  sharp.cache(false);
  return sharp;
});

/** Runs `work` on a picture, and turns any failure into an error that names it. */
export async function withSource<T>(
  source: PictureSource,
  name: string,
  work: (open: Opener) => Promise<T>,
): Promise<T> {
  try {
    const { file, page } = fileAndPage(source);
    let input = typeof file === 'string' ? readUnlessStreamed(file, name) : file;
    if (typeof input !== 'string') {
      if (input.length === 0) throw new QdbError('data', `${name}: the file is empty. Replace it with a good copy.`);
      const format = foreignFormat(input);
      if (format) input = await (await import('./foreign.js')).convertForeign(name, input, format);
    }
    const located = locatePage(input, page, name);
    const sharp = await loadSharp();
    // Cameras and scanners write many files that draw a warning and are whole all the same.
    const options = { autoOrient: true, failOn: 'error', limitInputPixels: LIMITS.picturePixels } as const;
    return await work((opening) => sharp(located.input, { ...options, page: located.image, ...opening }));
  } catch (error) {
    throw explainFailure(name, error);
  }
}

/** An SVG is never opened by path: without a folder of its own, it cannot refer to other files. */
function readUnlessStreamed(path: string, name: string): PictureFile {
  const stats = statSync(path);
  // Opening a pipe or a device could wait for ever.
  if (!stats.isFile()) throw new QdbError('data', `${name}: not a file. Name a picture file.`);
  // libvips takes a name that ends in brackets for a name and options.
  const isStreamed = stats.size > MOST_BYTES_IN_MEMORY && !path.endsWith(']') && isStreamable(readSignature(path));
  return isStreamed ? path : readFileSync(path);
}

export function readSignature(path: string): Uint8Array {
  const head = new Uint8Array(SIGNATURE_BYTES);
  const descriptor = openSync(path, 'r');
  try {
    readSync(descriptor, head, 0, head.length, 0);
    return head;
  } finally {
    closeSync(descriptor);
  }
}
