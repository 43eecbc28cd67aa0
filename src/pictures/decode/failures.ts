import { messageOf, QdbError, systemCode } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';

const FORMATS = 'JPEG, PNG, TIFF, WebP, AVIF, GIF, SVG, HEIC, BMP, TGA and PNM';

export function tooLarge(name: string): QdbError {
  const limit = `one gigapixel (${LIMITS.picturePixels} pixels)`;
  return new QdbError('data', `${name}: the picture is over the limit of ${limit}. Use a smaller copy.`);
}

/** Turns what a decoder or the system threw into an error that names the picture and the way out. */
export function explainFailure(name: string, cause: unknown): QdbError {
  if (cause instanceof QdbError) return cause;
  const code = systemCode(cause);
  if (code === 'ENOENT' || code === 'ENOTDIR') return new QdbError('not-found', `${name}: no such file`, { cause });
  if (code !== undefined) return new QdbError('io', `${name}: the file cannot be read (${code})`, { cause });
  const reason = messageOf(cause).trim().split('\n')[0]!;
  if (reason.includes('exceeds pixel limit')) return tooLarge(name);
  const problem = reason.includes('unsupported image format')
    ? `not a picture in a known format. The formats are ${FORMATS}.`
    : `the picture is damaged (${reason}). Replace it with a good copy.`;
  return new QdbError('data', `${name}: ${problem}`, { cause });
}
