import sharp from 'sharp';

/** A picture of coloured squares, in which no part looks like another, even turned or mirrored. */
export function chart({ width, height }, seed = 1, squares = 24) {
  let state = seed;
  const colours = Uint8Array.from({ length: 3 * squares * squares }, () => {
    state = (state * 48_271) % 2_147_483_647;
    return state % 256;
  });
  const raw = { width: squares, height: squares, channels: 3 } as const;
  return sharp(colours, { raw }).resize(width, height, { fit: 'fill', kernel: 'nearest' });
}

/** A TIFF of these pictures, which are of one size. */
export function pagesOf(pictures) {
  return sharp(pictures, { join: { animated: true } })
    .tiff({ compression: 'lzw' })
    .toBuffer();
}

/** Between a picture file and what a pipeline gives, from 0 to 255. */
export async function meanDifference(file, expected) {
  const [a, b] = await Promise.all([sharp(file), expected].map((one) => one.removeAlpha().raw().toBuffer()));
  if (a.length !== b.length) return Number.POSITIVE_INFINITY;
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += Math.abs(a[at] - b[at]);
  return sum / a.length;
}
