import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { LIMITS } from '../../base/limits.js';
import { once } from '../../base/once.js';
import { tooLarge } from './failures.js';
import type { ForeignFormat } from './signatures.js';

const loadMagick = once(async () => {
  const magick = await import('@imagemagick/magick-wasm');
  const wasm = createRequire(import.meta.url).resolve('@imagemagick/magick-wasm/magick.wasm');
  await magick.initializeImageMagick(await readFile(wasm));
  return magick;
});

/** Rewrites a picture as a plain TIFF, which sharp reads, with its colour profile and transparency. */
export async function convertForeign(name: string, bytes: Uint8Array, format: ForeignFormat): Promise<Uint8Array> {
  const { MagickImage, MagickReadSettings } = await loadMagick();
  // Naming the format keeps ImageMagick from trying its other readers, some of which are interpreters.
  const settings = new MagickReadSettings({ format });
  const image = MagickImage.create();
  try {
    image.ping(bytes, settings);
    if (image.width * image.height > LIMITS.picturePixels) throw tooLarge(name);
    image.read(bytes, settings);
    image.depth = 8;
    return image.write('TIFF', (written) => written.slice());
  } finally {
    image.dispose();
  }
}

/** Rewrites a PNG in a format that sharp cannot write. */
export async function writeForeign(png: Uint8Array, format: 'BMP3' | 'TGA' | 'PPM' | 'PGM'): Promise<Uint8Array> {
  return (await loadMagick()).ImageMagick.read(png, 'PNG', (image) =>
    image.write(format, (written) => written.slice()),
  );
}
