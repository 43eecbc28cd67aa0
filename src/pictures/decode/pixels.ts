import type { Sharp } from 'sharp';
import { PICTURE_SIDE, type Picture, type Side } from '../features/feature.js';
import { flatten } from './ground.js';

export interface Pixels {
  readonly width: number;
  readonly height: number;
  /** 3, or 4 with transparency. */
  readonly channels: number;
  readonly data: Uint8Array;
}

export function shrink(image: Sharp, side: Side = PICTURE_SIDE): Sharp {
  if (typeof side !== 'number')
    return image.resize(side.atMost, side.atMost, { fit: 'inside', withoutEnlargement: true });
  return image.resize(side, side, { fit: 'inside' });
}

export async function readPixels(image: Sharp): Promise<Pixels> {
  const { data, info } = await image.toColourspace('srgb').raw().toBuffer({ resolveWithObject: true });
  // A Buffer is a subclass; one kind of array keeps the features' loops on the compiler's fast path.
  const plain = new Uint8Array(data.buffer, data.byteOffset, data.length);
  return { width: info.width, height: info.height, channels: info.channels, data: plain };
}

export function toPicture({ width, height, channels, data }: Pixels): Picture {
  return { width, height, rgb: channels === 4 ? flatten(data, width) : data };
}
