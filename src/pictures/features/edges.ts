import type { Feature } from './feature.js';
import { countPatterns } from './image-processing/binary-patterns.js';
import { edgeDirections } from './image-processing/directions.js';
import { greyPyramid } from './image-processing/planes.js';
import { writeShares } from './image-processing/shares.js';

/** Which way the edges and corners face, and in which part of the picture they lie. */
export const edges: Feature = {
  name: 'edges',
  version: 2,
  bytes: 128,
  scale: 1 / 810,
  extract(picture) {
    const [full, half] = greyPyramid(picture);
    const vector = new Uint8Array(edges.bytes);
    const at = writeShares(vector, 0, countPatterns(full).directed, 480);
    writeShares(vector, at, edgeDirections(half, 4, 4, 'whole'), 110);
    return vector;
  },
};
