import code from '#wasm/keypoints';
import { once } from '../../base/once.js';
import { loadRoutines } from '../../base/routines.js';

type Routine =
  | 'toGrey'
  | 'blur'
  | 'subtract'
  | 'halve'
  | 'findPeaks'
  | 'samplePatch'
  | 'countDirections'
  | 'poolGradients'
  | 'normalize'
  | 'multiply'
  | 'signs';

/** The longer side of the largest picture that the kernel has room for. */
const MOST_SIDE = 1024;
/** In one plane. Only a fine regular pattern has more. */
export const MOST_PEAKS = 16384;

const PLANE_BYTES = 2 * MOST_SIDE * MOST_SIDE;
const BYTES = {
  weights: 1024,
  row: 2 * MOST_SIDE + 512,
  patch: 4 * 24 * 24,
  window: 4 * 16 * 16,
  counts: 4 * 48,
  shares: 8 * 20,
  cells: 7 * 6 * 32,
  descriptor: 4 * 144,
  axes: 4 * 129 * 64,
  components: 4 * 64,
  mixer: 4 * 64 * 128,
  mixed: 4 * 128,
  peaks: 16 * MOST_PEAKS,
  /** Five planes, and before them the picture as it came. */
  differences: 5 * PLANE_BYTES,
  /** Six planes an octave, each octave a quarter of the last. */
  planes: 9 * PLANE_BYTES,
};

let end = 0;

/** Where each thing lies in the kernel's memory. */
export const AT = Object.fromEntries(
  Object.entries(BYTES).map(([name, bytes]) => {
    end += bytes;
    return [name, end - bytes];
  }),
) as Record<keyof typeof BYTES, number>;

export const kernel = once(() => loadRoutines<Routine>(code, end));

export function floatsAt(name: keyof typeof BYTES): Float32Array {
  return new Float32Array(kernel().buffer, AT[name], BYTES[name] / 4);
}
