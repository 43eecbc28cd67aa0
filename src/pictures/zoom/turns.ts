import type { Sharp } from 'sharp';
import type { Box, Size } from '../../schema/region.js';
import { loadSharp } from '../decode/source.js';

/** First mirrored from side to side, then turned clockwise. */
export interface Turn {
  readonly mirror?: boolean | undefined;
  readonly angle?: number | undefined;
}

const ANGLES = [0, 0, 0, 180, 180, 270, 90, 90, 270];

/** What makes a picture upright, by its Exif orientation. */
export function turnOf(orientation = 1): Turn {
  return { mirror: [2, 4, 5, 7].includes(orientation), angle: ANGLES[orientation] ?? 0 };
}

export function sizeBefore({ angle = 0 }: Turn, { width, height }: Size): Size {
  return angle % 180 ? { width: height, height: width } : { width, height };
}

/** Where a box on a turned picture of that size lay before the turn. */
export function boxBefore({ mirror, angle = 0 }: Turn, box: Box, size: Size): Box {
  if (angle > 0) {
    const back = { x: box.y, y: size.width - box.x - box.width, width: box.height, height: box.width };
    return boxBefore({ mirror, angle: angle - 90 }, back, sizeBefore({ angle: 90 }, size));
  }
  return mirror ? { ...box, x: size.width - box.x - box.width } : box;
}

/** In a pipeline of its own, since sharp does a pipeline's steps in an order of its choosing. */
export async function turned(image: Sharp, { mirror = false, angle = 0 }: Turn): Promise<Sharp> {
  if (!mirror && angle === 0) return image;
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return (await loadSharp())(data, { raw: info }).flop(mirror).rotate(angle);
}
