import type { Feature } from './feature.js';
import { countPatterns } from './image-processing/binary-patterns.js';
import { asDeparture } from './image-processing/departure.js';
import { edgeDirections } from './image-processing/directions.js';
import { greyPyramid } from './image-processing/planes.js';
import { writeShares } from './image-processing/shares.js';
import { TYPICAL_EDGES } from './typical.js';

/** With more, plain designs whose edges face opposite ways would be near to each other. */
const EVENNESS = 0.65;

/** Which way the edges and corners face, and in which part of the picture they lie. */
export const edges: Feature = {
  name: 'edges',
  version: 3,
  bytes: 128,
  scale: 1 / 800,
  extract(picture) {
    const [full, half] = greyPyramid(picture);
    const vector = new Uint8Array(edges.bytes);
    const at = writeShares(vector, 0, countPatterns(full).directed, 480);
    writeShares(vector, at, edgeDirections(half, 4, 4, 'whole'), 110);
    return asDeparture(vector, TYPICAL_EDGES, EVENNESS);
  },
};
