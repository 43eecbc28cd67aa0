import { QdbError } from '../base/errors.js';
import { quoted } from '../base/text.js';
import type { Pixels } from '../pictures/decode/pixels.js';

const SIDE = 100;
/** How many levels of red, green and blue QBIC's palette has. */
const LEVELS = [4, 8, 4];

/** What sharp writes, by extension. */
const OWN_FORMATS = new Map([
  ['gif', 'gif'],
  ['png', 'png'],
  ['jpg', 'jpeg'],
  ['jpeg', 'jpeg'],
  ['tif', 'tiff'],
  ['tiff', 'tiff'],
  ['webp', 'webp'],
  ['avif', 'avif'],
] as const);
const SETTINGS = { tiff: { compression: 'lzw' }, jpeg: { quality: 90, chromaSubsampling: '4:4:4' } } as const;
const FOREIGN_FORMATS = new Map([
  ['bmp', 'BMP3'],
  ['tga', 'TGA'],
  ['ppm', 'PPM'],
  ['pnm', 'PPM'],
  ['pgm', 'PGM'],
] as const);

export interface QbicThumbnailOptions {
  /** The usual extension of a picture file, without the dot; `gif` by default. */
  readonly format?: string;
  /** Keeps all colours, in place of 4 red x 8 green x 4 blue levels. */
  readonly trueColor?: boolean;
}

export function checkThumbnailFormat(format: string): void {
  const formats: string[] = [...OWN_FORMATS.keys(), ...FOREIGN_FORMATS.keys()];
  if (formats.includes(format.toLowerCase())) return;
  throw new QdbError('usage', `A thumbnail cannot have the extension ${quoted(format)}. Use ${formats.join(', ')}.`);
}

/** Floyd and Steinberg's error diffusion: with so few levels, plain rounding turns greys green or purple. */
function reduceLevels({ width, height, data }: Pixels): void {
  const levels = Float32Array.from(data);
  const pass = (x: number, y: number, channel: number, error: number) => {
    if (x >= 0 && x < width && y < height) levels[3 * (y * width + x) + channel]! += error;
  };
  for (let at = 0; at < data.length; at++) {
    const [channel, x, y] = [at % 3, Math.floor(at / 3) % width, Math.floor(at / 3 / width)];
    const step = 255 / (LEVELS[channel]! - 1);
    const wanted = Math.min(255, Math.max(0, levels[at]!));
    data[at] = Math.round(Math.round(wanted / step) * step);
    const sixteenth = (wanted - data[at]!) / 16;
    pass(x + 1, y, channel, 7 * sixteenth);
    pass(x - 1, y + 1, channel, 3 * sixteenth);
    pass(x, y + 1, channel, 5 * sixteenth);
    pass(x + 1, y + 1, channel, sixteenth);
  }
}

/** QBIC's thumbnail of a picture file, by its path or content: 100 x 100 pixels, padded with black. */
export async function qbicThumbnail(
  picture: string | Uint8Array,
  options: QbicThumbnailOptions = {},
): Promise<Uint8Array> {
  const { format = 'gif', trueColor } = options;
  checkThumbnailFormat(format);
  const [{ openPicture }, { readPixels, shrink }, { explainFailure }, { default: sharp }] = await Promise.all([
    import('../pictures/decode/decode.js'),
    import('../pictures/decode/pixels.js'),
    import('../pictures/decode/failures.js'),
    import('sharp'),
  ]);
  const pixels = await readPixels(shrink(await openPicture(picture), SIDE)).catch((error) => {
    throw explainFailure(typeof picture === 'string' ? picture : 'the given picture', error);
  });
  if (!trueColor) reduceLevels(pixels);
  const { width, height, data } = pixels;
  const [left, top] = [(SIDE - width) >> 1, (SIDE - height) >> 1];
  const padding = { left, top, right: SIDE - width - left, bottom: SIDE - height - top, background: 'black' };
  const padded = sharp(data, { raw: { width, height, channels: 3 } }).extend(padding);
  const own = OWN_FORMATS.get(format.toLowerCase() as 'gif');
  if (own) return padded.toFormat(own, SETTINGS[own as 'tiff']).toBuffer();
  const { writeForeign } = await import('../pictures/decode/foreign.js');
  return writeForeign(await padded.png().toBuffer(), FOREIGN_FORMATS.get(format.toLowerCase() as 'bmp')!);
}
