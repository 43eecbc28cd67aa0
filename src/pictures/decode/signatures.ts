/** The formats that sharp's own build does not read, by ImageMagick's names for them. */
export type ForeignFormat = 'BMP' | 'HEIC' | 'PNM' | 'TGA';

/** How much of a file is needed to tell its format. */
export const SIGNATURE_BYTES = 64;

const textOf = (bytes: Uint8Array) => String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));

/** JPEG, PNG and TIFF: sharp reads these from a file a few rows at a time. */
export function isStreamable(bytes: Uint8Array): boolean {
  const head = textOf(bytes);
  return ['\xff\xd8\xff', '\x89PNG', 'II*\0', 'MM\0*', 'II+\0', 'MM\0+'].some((start) => head.startsWith(start));
}

/** JPEG, PNG, TIFF, GIF, WebP and AVIF: sharp tells their size at little cost. */
export function hasSizeInHeader(bytes: Uint8Array): boolean {
  return isStreamable(bytes) || /^(GIF8|RIFF|.{4}ftypavi[fs])/s.test(textOf(bytes));
}

/** Goes by content, since a name may be wrong and a picture in memory has none. */
export function foreignFormat(bytes: Uint8Array): ForeignFormat | undefined {
  const head = textOf(bytes);
  if (head.startsWith('BM')) return 'BMP';
  if (/^P[1-7][\s#]/.test(head)) return 'PNM';
  if (head.startsWith('ftyp', 4)) return /hei[cxms]|hev[cx]/.test(head) && !/avi[fs]/.test(head) ? 'HEIC' : undefined;
  return hasTargaHeader(bytes) ? 'TGA' : undefined;
}

/** TGA has no signature, but few values are valid for its palette flag, type and depth. */
function hasTargaHeader(bytes: Uint8Array): boolean {
  if (bytes.length < 18 || bytes[1]! > 1) return false;
  return [1, 2, 3, 9, 10, 11].includes(bytes[2]!) && [8, 15, 16, 24, 32].includes(bytes[16]!);
}
