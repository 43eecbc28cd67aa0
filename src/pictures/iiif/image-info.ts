// What IIIF's Image API 3 says of one picture. It needs no server, so a static site can be written with it too.

import type { Box } from '../../schema/region.js';
import { boxText, type Size } from '../../schema/region.js';

export const IMAGE_CONTEXT = 'http://iiif.io/api/image/3/context.json';
const TILE_SIDE = 512;
/** The most pixels a side of one answer, which bounds the memory that a request can take. */
export const LARGEST_ANSWER = 4096;

/** A part of a picture, at a size. It is scaled first, then mirrored, then turned clockwise. */
export interface Cut {
  readonly region: Box;
  readonly size: Size;
  readonly mirror?: boolean;
  readonly angle?: number;
  readonly quality?: 'default' | 'color' | 'gray' | 'bitonal';
  readonly format?: 'jpg' | 'png' | 'webp';
}

/** At level 0 there are only the files of `tilesOf`. At level 2 a server makes whatever is asked for. */
export type Level = 'level0' | 'level2';

/** The size, made smaller if need be, so that no side is over `side`. */
export function fitted({ width, height }: Size, side: number): Size {
  const scale = Math.min(1, side / Math.max(width, height));
  return { width: Math.max(1, Math.round(width * scale)), height: Math.max(1, Math.round(height * scale)) };
}

const reduced = ({ width, height }: Size, factor: number): Size => ({
  width: Math.ceil(width / factor),
  height: Math.ceil(height / factor),
});

/** 1, 2, 4 and so on, up to that at which the picture is one tile. */
function scaleFactors({ width, height }: Size): number[] {
  const factors = [1];
  while (Math.max(width, height) > factors.at(-1)! * TILE_SIDE) factors.push(2 * factors.at(-1)!);
  return factors;
}

/** The content of `info.json`. `id` is the address of the folder that it lies in. */
export function imageInfo(id: string, size: Size, level: Level) {
  const factors = scaleFactors(size);
  return {
    '@context': IMAGE_CONTEXT,
    id,
    type: 'ImageService3',
    protocol: 'http://iiif.io/api/image',
    profile: level,
    width: size.width,
    height: size.height,
    maxWidth: LARGEST_ANSWER,
    maxHeight: LARGEST_ANSWER,
    sizes: [reduced(size, factors.at(-1)!)],
    tiles: [{ width: TILE_SIDE, height: TILE_SIDE, scaleFactors: factors }],
    ...(level === 'level2' && {
      extraQualities: ['color', 'gray', 'bitonal'],
      extraFormats: ['webp'],
      extraFeatures: ['mirroring'],
    }),
  };
}

/** The whole picture, as large as one answer may be: its path below the service, and its size. */
export function wholePicture(size: Size) {
  return { path: 'full/max/0/default.jpg', size: fitted(size, LARGEST_ANSWER) };
}

/** Every file that a level 0 service must have beside `info.json`, by its path below the service. */
export function* tilesOf(size: Size): Generator<{ readonly path: string; readonly cut: Cut }> {
  const all = { x: 0, y: 0, ...size };
  const whole = wholePicture(size);
  yield { path: whole.path, cut: { region: all, size: whole.size } };
  for (const factor of scaleFactors(size)) {
    const step = factor * TILE_SIDE;
    for (let y = 0; y < size.height; y += step) {
      for (let x = 0; x < size.width; x += step) {
        const region = { x, y, width: Math.min(step, size.width - x), height: Math.min(step, size.height - y) };
        const isAll = region.width === size.width && region.height === size.height;
        const part = isAll ? 'full' : boxText(region);
        const { width, height } = reduced(region, factor);
        yield { path: `${part}/${width},${height}/0/default.jpg`, cut: { region, size: { width, height } } };
      }
    }
  }
}
