// A picture's keypoints as bytes. docs/picture-tables.md gives the layout.
import type { Box } from '../../schema/region.js';
import type { Shades } from './shades.js';

/** Bits in a keypoint's word: the part of its look under which the index files it. */
export const WORD_BITS = 18;
/** 32-bit numbers a keypoint: four of its code, one of its place, and one of its word, size and angle. */
export const KEYPOINT_LENGTH = 6;
export const PLACE = 4;
export const POSE = 5;

const HEADER_LENGTH = 9;
const PLACE_STEPS = 32;
const SIZE_STEPS = 8;

export interface Keypoints {
  /** Of the plane on which they were found, which shows the picture at a size of its own. */
  readonly width: number;
  readonly height: number;
  readonly count: number;
  /** `KEYPOINT_LENGTH` for each. */
  readonly numbers: Uint32Array;
}

/** All that the tables keep of a picture. */
export interface KeptKeypoints extends Keypoints {
  /** The part of the upright file that the plane shows, in the file's pixels. */
  readonly area: Box;
  readonly shades: Shades;
}

export function packPlace(x: number, y: number): number {
  return Math.round(x * PLACE_STEPS) | (Math.round(y * PLACE_STEPS) << 16);
}

export function packPose(word: number, size: number, angle: number): number {
  const sizeStep = Math.min(63, Math.round(SIZE_STEPS * Math.log2(size)));
  return (word << 14) | (sizeStep << 8) | (Math.round((angle * 128) / Math.PI) & 255);
}

/** The index puts a picture's number where the word was. */
export const withWord = (pose: number, word: number) => (word << 14) | (pose & 0x3fff);
export const wordOf = (pose: number) => pose >>> 14;
export const xOf = (place: number) => (place & 0xffff) / PLACE_STEPS;
export const yOf = (place: number) => (place >>> 16) / PLACE_STEPS;
export const angleOf = (pose: number) => ((pose & 255) * Math.PI) / 128;

const SIZES = Float32Array.from({ length: 64 }, (_, step) => 2 ** (step / SIZE_STEPS));
export const sizeOf = (pose: number) => SIZES[(pose >> 8) & 63]!;

export function encodeKeypoints({ count, width, height, area, numbers, shades }: KeptKeypoints): Uint8Array {
  const { across, down, levels } = shades;
  const row = new Uint32Array(HEADER_LENGTH + numbers.length + Math.ceil(levels.length / 4));
  row.set([count, width, height, area.x, area.y, area.width, area.height, across, down]);
  row.set(numbers, HEADER_LENGTH);
  const bytes = new Uint8Array(row.buffer);
  bytes.set(levels, 4 * (HEADER_LENGTH + numbers.length));
  return bytes;
}

/** A view of a row, which may have been filled up with zeros. */
export function decodeKeypoints(row: Uint8Array): KeptKeypoints {
  const all = new Uint32Array(row.buffer, row.byteOffset, row.length >> 2);
  const [count = 0, width = 0, height = 0, x = 0, y = 0, wide = 0, high = 0, across = 0, down = 0] = all;
  const end = HEADER_LENGTH + count * KEYPOINT_LENGTH;
  const shades = { across, down, levels: row.subarray(4 * end, 4 * end + across * down) };
  const area = { x, y, width: wide, height: high };
  return { count, width, height, area, shades, numbers: all.subarray(HEADER_LENGTH, end) };
}
