import type { Box } from '../../schema/region.js';
import type { Picture } from '../features/feature.js';
import { encodeLast, fillLikelyWords } from './code.js';
import { describe, directionsOf } from './describe.js';
import { KEYPOINT_LENGTH, type KeptKeypoints, type Keypoints, PLACE, POSE, packPlace, packPose } from './keypoints.js';
import { type Blob, findBlobs } from './scale-space.js';
import { GreySums, shadesOf } from './shades.js';

/** A small picture is enlarged towards this longer side, at most twofold, so that its finest blobs are found too. */
const WORKING_SIDE = 768;
const PIXELS_A_KEYPOINT = 400;
const KEPT = { least: 300, most: 2000 };
export const KEYPOINT_BITS = 10;
const MOST_OF_AN_EXAMPLE = 2 ** KEYPOINT_BITS;
/** Each of about this many parts of a picture gets its share of the keypoints, since any may be asked for. */
const CELLS = 48;
const WORDS_A_KEYPOINT = 8;

/** The keypoints of what is looked for. */
export interface ExampleKeypoints extends Keypoints {
  /** The words to look up, ascending, each with its keypoint's number in the lowest `KEYPOINT_BITS`. */
  readonly probes: Uint32Array;
  readonly greys: GreySums;
}

/** The keypoints to keep of a picture, which shows `area` of its file. */
export function keypointsToKeep(picture: Picture, area: Box): KeptKeypoints {
  const { width, height, blobs } = blobsOf(picture);
  const most = Math.min(KEPT.most, Math.max(KEPT.least, Math.round((width * height) / PIXELS_A_KEYPOINT)));
  const shades = shadesOf(picture, { width, height });
  return { width, height, area, shades, ...describeFirst(spreadOut(blobs, width, height), most) };
}

/** An example may be a much sharper copy than the tables have seen, so its large blobs go first. */
export function keypointsOfExample(picture: Picture): ExampleKeypoints {
  const { width, height, blobs } = blobsOf(picture);
  const worth = ({ size, strength }: Blob) => size * size * size * strength;
  blobs.sort((a, b) => worth(b) - worth(a));
  const words = new Uint32Array(WORDS_A_KEYPOINT);
  const probes: number[] = [];
  const found = describeFirst(blobs, MOST_OF_AN_EXAMPLE, (word, keypoint) => {
    fillLikelyWords(word, words);
    for (const likely of words) probes.push((likely << KEYPOINT_BITS) | keypoint);
  });
  const greys = new GreySums(picture, { width, height });
  return { width, height, ...found, greys, probes: Uint32Array.from(probes).sort() };
}

function blobsOf(picture: Picture): { width: number; height: number; blobs: Blob[] } {
  const { mask } = picture;
  const factor = Math.min(2, Math.max(1, WORKING_SIDE / Math.max(picture.width, picture.height)));
  const [width, height] = [Math.round(picture.width * factor), Math.round(picture.height * factor)];
  const isInside = ({ x, y }: Blob) => mask![Math.floor(y / factor) * picture.width + Math.floor(x / factor)] !== 0;
  const blobs = findBlobs(picture, width, height);
  return { width, height, blobs: mask ? blobs.filter(isInside) : blobs };
}

/** The best blob of each cell, then the second best of each, and so on. */
function spreadOut(blobs: Blob[], width: number, height: number): Blob[] {
  const worth = ({ size, strength }: Blob) => size * strength;
  const side = Math.sqrt((width * height) / CELLS);
  const [across, down] = [Math.ceil(width / side), Math.ceil(height / side)];
  const taken = new Uint32Array(across * down);
  const rounds: Blob[][] = [];
  for (const blob of blobs.sort((a, b) => worth(b) - worth(a))) {
    const round = taken[Math.floor((blob.y * down) / height) * across + Math.floor((blob.x * across) / width)]!++;
    rounds[round] ??= [];
    rounds[round].push(blob);
  }
  return rounds.flat();
}

function describeFirst(blobs: readonly Blob[], most: number, onWord?: (word: number, keypoint: number) => void) {
  const numbers = new Uint32Array(most * KEYPOINT_LENGTH);
  let count = 0;
  for (const blob of blobs) {
    if (count === most) break;
    for (const angle of directionsOf(blob).slice(0, most - count)) {
      const at = count * KEYPOINT_LENGTH;
      describe(blob, angle);
      const word = encodeLast(numbers, at);
      numbers[at + PLACE] = packPlace(blob.x, blob.y);
      numbers[at + POSE] = packPose(word, blob.size, angle);
      onWord?.(word, count);
      count++;
    }
  }
  return { count, numbers: numbers.subarray(0, count * KEYPOINT_LENGTH) };
}
