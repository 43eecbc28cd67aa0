import type { Sharp } from 'sharp';
import type { Box } from '../../schema/region.js';
import { PICTURE_SIDE, type Picture, type Side } from '../features/feature.js';
import { groundFor, withoutAlpha } from './ground.js';
import { describePage, fileAndPage } from './page-source.js';
import { boundsOf, decodeBox, decodeMasked, type Mask } from './parts.js';
import { readPixels, shrink, toPicture } from './pixels.js';
import { type Opening, type PictureSource, withSource } from './source.js';

export type { PictureSource };

/** A rectangle, or a mask: a picture of the same size that is black outside the part. */
export type PicturePart = { readonly box: Box } | Mask;

function nameOf(source: PictureSource): string {
  const { file, page } = fileAndPage(source);
  return describePage(typeof file === 'string' ? file : 'the given picture', page);
}

/** Decodes a picture, or a part of it, once for all features. Every error's message starts with `name` and a colon. */
export function decodePicture(
  source: PictureSource,
  part?: PicturePart,
  name = nameOf(source),
  side: Side = PICTURE_SIDE,
): Promise<Picture> {
  return withSource(source, name, async (open) => {
    if (part === undefined) return toPicture(await readPixels(shrink(open(), side)));
    return 'box' in part ? decodeBox(open, name, part.box, side) : decodeMasked(open, name, part, side);
  });
}

/** The rectangle of the upright picture that `decodePicture` shows. */
export function areaOf(source: PictureSource, part: PicturePart | undefined, name: string): Promise<Box> {
  return withSource(source, name, (open) => boundsOf(open, name, part));
}

/** Decodes a drawing, whose mask holds what is painted. */
export function decodeSketch(source: PictureSource, name = nameOf(source)): Promise<Picture> {
  return withSource(source, name, async (open) => {
    const pixels = await readPixels(shrink(open()));
    if (pixels.channels === 3) return toPicture(pixels);
    const { width, height, data } = pixels;
    const mask = Uint8Array.from({ length: width * height }, (_, pixel) => data[pixel * 4 + 3]! >> 7);
    return { width, height, rgb: withoutAlpha(data), mask };
  });
}

/** The picture at full size, to be resized and written: upright, in sRGB, with the same grey behind transparency as the features get. */
export function openPicture(source: PictureSource, name = nameOf(source), opening?: Opening): Promise<Sharp> {
  return withSource(source, name, async (open) => {
    const image = open(opening).toColourspace('srgb');
    if (!(await image.metadata()).hasAlpha) return image;
    const grey = groundFor((await readPixels(shrink(open(opening)))).data);
    return image.flatten({ background: { r: grey, g: grey, b: grey } });
  });
}
