import type { Feature } from './feature.js';
import { countPatterns } from './image-processing/binary-patterns.js';
import { asDeparture } from './image-processing/departure.js';
import { alignment, edgeDirections } from './image-processing/directions.js';
import { countFormPairs, GREY_STEP, greyPyramid, meanDifference } from './image-processing/planes.js';
import { writeShares } from './image-processing/shares.js';
import { TYPICAL_TEXTURE } from './typical.js';

/** Materials differ in how far they depart from a photograph too, so half of that is kept. */
const EVENNESS = 0.5;

/** Grain, coarseness, contrast and direction, in grey and wherever they are. The factors weigh the parts. */
export const texture: Feature = {
  name: 'texture',
  version: 4,
  bytes: 192,
  scale: 1 / 800,
  extract(picture) {
    const pyramid = greyPyramid(picture);
    const [full, half] = pyramid;
    const vector = new Uint8Array(texture.bytes);
    let at = writeShares(vector, 0, countPatterns(half).undirected, 100);
    at = writeShares(vector, at, countPatterns(full).undirected, 135);
    at = writeShares(vector, at, countFormPairs(full), 255);
    at = writeShares(vector, at, countFormPairs(half), 240);
    const directions = edgeDirections(full, 1, 16, 'half');
    at = writeShares(vector, at, directions, 200);
    vector[at++] = 255 * alignment(directions);
    for (const plane of pyramid) vector[at++] = Math.min(255, 52 * Math.log1p(meanDifference(plane) / GREY_STEP));
    return asDeparture(vector, TYPICAL_TEXTURE, EVENNESS);
  },
};
