import type { Sharp } from 'sharp';
import { QdbError } from '../../base/errors.js';
import type { Box } from '../../schema/region.js';
import { boxText, type Size } from '../../schema/region.js';
import { PICTURE_SIDE, type Picture, type Side } from '../features/feature.js';
import { boundsAbove } from '../features/image-processing/pieces.js';
import { type Pixels, readPixels, toPicture } from './pixels.js';
import { type Opener, type PictureSource, withSource } from './source.js';

export interface Mask {
  readonly mask: PictureSource;
  /** For messages, in place of its path. */
  readonly maskName?: string;
}

/** A mask is searched for its bounds at no more than this many pixels a side. */
const MASK_SEARCH_SIDE = 2048;
/** Compression leaves specks of near-black around the edges of a mask. */
const BLACK = 12;

const uprightSize = async (open: Opener): Promise<Size> => (await open().metadata()).autoOrient;
const describeSize = ({ width, height }: Size) => `${width} x ${height}`;

function inWholePixels({ x, y, width, height }: Box): Box {
  return { x: Math.round(x), y: Math.round(y), width: Math.round(width), height: Math.round(height) };
}

/** The rectangle around a part, or the whole picture's. */
export async function boundsOf(open: Opener, name: string, part?: { readonly box: Box } | Mask): Promise<Box> {
  if (part && 'box' in part) return inWholePixels(part.box);
  const size = await uprightSize(open);
  return part ? (await readMaskOf(part, name, size, PICTURE_SIDE)).box : { x: 0, y: 0, ...size };
}

export async function decodeBox(open: Opener, name: string, box: Box, side: Side): Promise<Picture> {
  const size = await uprightSize(open);
  const inside = inWholePixels(box);
  const { x, y } = inside;
  const fits = x >= 0 && y >= 0 && x + inside.width <= size.width && y + inside.height <= size.height;
  if (!(fits && inside.width > 0 && inside.height > 0)) {
    const problem = fits ? 'is empty' : 'reaches outside the picture';
    throw new QdbError(
      'data',
      `${name}: the box ${boxText(box)} ${problem}. ` +
        `Expected x,y,width,height within ${describeSize(size)} pixels.`,
    );
  }
  return toPicture(await readPixels(cut(open(), size, inside, side)));
}

export async function decodeMasked(open: Opener, name: string, part: Mask, side: Side): Promise<Picture> {
  const size = await uprightSize(open);
  const { box, mask } = await readMaskOf(part, name, size, side);
  return { ...toPicture(await readPixels(cut(open(), size, box, side))), mask };
}

function readMaskOf(part: Mask, name: string, size: Size, side: Side): ReturnType<typeof readMask> {
  const maskName = part.maskName ?? (typeof part.mask === 'string' ? part.mask : `the mask for ${name}`);
  return withSource(part.mask, maskName, (open) => readMask(open, maskName, size, side));
}

async function readMask(open: Opener, name: string, size: Size, side: Side): Promise<{ box: Box; mask: Uint8Array }> {
  const own = await uprightSize(open);
  if (own.width !== size.width || own.height !== size.height) {
    const expected = `Expected a mask of the picture's size, ${describeSize(size)}.`;
    throw new QdbError('data', `${name}: the mask is ${describeSize(own)} pixels. ${expected}`);
  }
  const onBlack = () => open().flatten({ background: 'black' });
  const options = { fit: 'inside', withoutEnlargement: true } as const;
  const whole = await readPixels(onBlack().resize(MASK_SEARCH_SIDE, MASK_SEARCH_SIDE, options));
  const box = boundsOfInside(whole, size);
  if (box === undefined) {
    throw new QdbError('data', `${name}: the mask is empty. Expected the part in white, or any colour, on black.`);
  }
  return { box, mask: insideOf(await readPixels(cut(onBlack(), size, box, side))) };
}

/** The brightest channel of each pixel. */
function levelsOf({ data, channels }: Pixels): Uint8Array {
  const levels = new Uint8Array(data.length / channels);
  for (let pixel = 0, at = 0; at < data.length; pixel++, at += channels) {
    levels[pixel] = Math.max(data[at]!, data[at + 1]!, data[at + 2]!);
  }
  return levels;
}

/** Resizing blurs a mask's edge, which then lies at half the level of the inside, whatever that level is. */
function insideOf(pixels: Pixels): Uint8Array {
  const levels = levelsOf(pixels);
  const edge = Math.min(2 * BLACK, levels.reduce((most, level) => Math.max(most, level)) / 2);
  return levels.map((level) => (level >= edge ? 1 : 0));
}

function boundsOfInside(pixels: Pixels, size: Size): Box | undefined {
  const levels = levelsOf(pixels);
  const black = levels.some((level) => level > 8 * BLACK) ? BLACK : 0;
  const { left, top, right, bottom } = boundsAbove(levels, pixels.width, black);
  if (bottom < 0) return undefined;
  const x = Math.floor((left * size.width) / pixels.width);
  const y = Math.floor((top * size.height) / pixels.height);
  const width = Math.ceil(((right + 1) * size.width) / pixels.width) - x;
  return { x, y, width, height: Math.ceil(((bottom + 1) * size.height) / pixels.height) - y };
}

/** The box at `side` pixels. A large one is cut after shrinking, which lets the decoder skip most of its work. */
function cut(image: Sharp, size: Size, box: Box, side: Side): Sharp {
  const longer = Math.max(box.width, box.height);
  const factor = typeof side === 'number' ? side / longer : Math.min(1, side.atMost / longer);
  const scaled = (length: number) => Math.max(1, Math.round(length * factor));
  const width = scaled(box.width);
  const height = scaled(box.height);
  if (factor > 1 / 4) {
    const area = { left: box.x, top: box.y, width: box.width, height: box.height };
    return image.extract(area).resize(width, height, { fit: 'fill' });
  }
  const left = Math.min(Math.round(box.x * factor), scaled(size.width) - width);
  const top = Math.min(Math.round(box.y * factor), scaled(size.height) - height);
  return image.resize(scaled(size.width), scaled(size.height), { fit: 'fill' }).extract({ left, top, width, height });
}
