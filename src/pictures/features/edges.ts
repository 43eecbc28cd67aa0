import type { Feature } from './feature.js';
import { countPatterns } from './support/binary-patterns.js';
import { edgeDirections } from './support/directions.js';
import { greyPyramid } from './support/planes.js';
import { writeShares } from './support/shares.js';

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
