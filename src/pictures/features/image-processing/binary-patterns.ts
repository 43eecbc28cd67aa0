import { onesIn } from '../../../base/bytes.js';
import { oncePer } from './memo.js';
import { countNeighbourhoods, type Plane } from './planes.js';

/** Local binary patterns: which of a pixel's eight neighbours are lighter than it. */
export interface PatternCounts {
  /** By the arc of lighter neighbours and where it starts; all patterns with several arcs share the last bin. */
  readonly directed: Float64Array;
  /** By the length of that arc and by how many neighbours differ strongly, whichever way the picture is turned. */
  readonly undirected: Float64Array;
}

const DIRECTED_BINS = 59;
const ARC_BINS = 10;
const STRENGTH_BINS = 5;
/** The pattern of a pixel that is much like all its neighbours is mostly noise, or a plain ground. */
const FLAT_WEIGHT = 0.2;

export const countPatterns = oncePer((plane: Plane): PatternCounts => {
  const counts = countNeighbourhoods(plane);
  const directed = new Float64Array(DIRECTED_BINS);
  const undirected = new Float64Array(ARC_BINS * STRENGTH_BINS);
  for (let pattern = 0, nextBin = 0; pattern < 256; pattern++) {
    const oneArc = onesIn(pattern ^ (((pattern << 1) | (pattern >> 7)) & 255)) <= 2;
    const directedBin = oneArc ? nextBin++ : DIRECTED_BINS - 1;
    const arcBin = oneArc ? onesIn(pattern) : ARC_BINS - 1;
    for (let strong = 0; strong <= 8; strong++) {
      const count = counts[strong * 256 + pattern]! * (strong === 0 ? FLAT_WEIGHT : 1);
      directed[directedBin]! += count;
      undirected[((strong + 1) >> 1) * ARC_BINS + arcBin]! += count;
    }
  }
  return { directed, undirected };
});
