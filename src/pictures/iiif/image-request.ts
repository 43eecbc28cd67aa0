// Reads the address of an image in IIIF's Image API 3: region/size/rotation/quality.format.
import { QdbError } from '../../base/errors.js';
import { quoted } from '../../base/text.js';
import type { Box, Size } from '../../schema/region.js';
import { type Cut, fitted, LARGEST_ANSWER } from './image-info.js';

export interface ImageRequest {
  readonly region: string;
  readonly size: string;
  readonly rotation: string;
  /** Such as `default.jpg`. */
  readonly file: string;
}

const refuse = (part: string, text: string, why: string) =>
  new QdbError('usage', `The ${part} ${quoted(text)} ${why}.`);

function readRegion(text: string, { width, height }: Size): Box {
  if (text === 'full') return { x: 0, y: 0, width, height };
  if (text === 'square') {
    const side = Math.min(width, height);
    return { x: (width - side) >> 1, y: (height - side) >> 1, width: side, height: side };
  }
  const isShare = /^pct:\d*\.?\d+(,\d*\.?\d+){3}$/.test(text);
  if (!isShare && !/^\d+(,\d+){3}$/.test(text)) {
    throw refuse('region', text, 'is none of full, square, x,y,w,h and pct:x,y,w,h');
  }
  const pixels = (number: string, at: number) =>
    isShare ? Math.round((Number(number) * (at % 2 ? height : width)) / 100) : Number(number);
  const [x = 0, y = 0, across = 0, down = 0] = text.replace('pct:', '').split(',').map(pixels);
  const box = { x, y, width: Math.min(across, width - x), height: Math.min(down, height - y) };
  if (box.width > 0 && box.height > 0) return box;
  throw refuse('region', text, `has no pixel of the picture, which is ${width} x ${height}`);
}

function askedSize(text: string, region: Size): Size | undefined {
  const scaled = (scale: number) => ({
    width: scale && Math.max(1, Math.round(region.width * scale)),
    height: scale && Math.max(1, Math.round(region.height * scale)),
  });
  if (text === 'max') return fitted(region, LARGEST_ANSWER);
  if (/^pct:\d*\.?\d+$/.test(text)) return scaled(Number(text.slice('pct:'.length)) / 100);
  const [, confined, width, height] = /^(!?)(\d*),(\d*)$/.exec(text) ?? [];
  const [across, down] = [Number(width) / region.width, Number(height) / region.height];
  if (confined) return width && height ? fitted(scaled(Math.min(across, down)), LARGEST_ANSWER) : undefined;
  if (width && height) return { width: Number(width), height: Number(height) };
  return width ? scaled(across) : height ? scaled(down) : undefined;
}

function readSize(text: string, region: Size): Size {
  const size = askedSize(text, region);
  if (!size || size.width === 0 || size.height === 0) {
    throw refuse('size', text, 'is none of max, pct:n, "w,", ",h", "w,h" and "!w,h", with numbers above 0');
  }
  if (size.width > region.width || size.height > region.height) {
    throw refuse('size', text, `is larger than the region, which is ${region.width} x ${region.height}`);
  }
  if (Math.max(size.width, size.height) > LARGEST_ANSWER) {
    throw refuse('size', text, `is over the limit of ${LARGEST_ANSWER} pixels a side. Ask for tiles`);
  }
  return size;
}

export function readImageRequest(asked: ImageRequest, picture: Size): Cut {
  const region = readRegion(asked.region, picture);
  const size = readSize(asked.size, region);
  const [, mirror, angle] = /^(!?)(0|90|180|270|360)(?:\.0+)?$/.exec(asked.rotation) ?? [];
  if (!angle) throw refuse('rotation', asked.rotation, 'is none of 0, 90, 180 and 270, with or without a "!" before');
  const [, quality, format] = /^(default|color|gray|bitonal)\.(jpg|png|webp)$/.exec(asked.file) ?? [];
  if (!quality) throw refuse('file', asked.file, 'is not default, color, gray or bitonal, with .jpg, .png or .webp');
  return { region, size, mirror: mirror === '!', angle: Number(angle) % 360, quality, format } as Cut;
}
