// What a blob's surroundings look like, whatever their size, turn and contrast.
import { once } from '../../base/once.js';
import type { Blob } from './scale-space.js';
import { AT, floatsAt, kernel } from './workspace.js';

export const DESCRIPTOR_LENGTH = 128;

const DIRECTIONS = 36;
/** Gradients a side, as in the kernel, and the space between them in sizes of the blob. */
const FOR_DIRECTION = { side: 16, spacing: 0.6 };
const FOR_DESCRIPTOR = { side: 20, spacing: 0.8 };
/** A second direction that is this strong beside the first may be the first in another copy. */
const RIVAL = 0.8;

const bell = (distance: number, sigma: number) => Math.exp(-((distance / sigma) ** 2) / 2);

const prepared = once(() => {
  const window = floatsAt('window');
  for (let at = 0; at < window.length; at++) {
    const distance = Math.hypot((at % 16) - 7.5, (at >> 4) - 7.5);
    window[at] = distance < 8.5 ? bell(distance, 3) : 0;
  }
  const shares = floatsAt('shares');
  for (let at = 0; at < FOR_DESCRIPTOR.side; at++) {
    const after = ((at % 4) + 0.5) / 4;
    shares.set([(1 - after) * bell(at - 9.5, 8), after * bell(at - 9.5, 8)], 2 * at);
  }
  return {
    run: kernel().run,
    counts: floatsAt('counts'),
    descriptor: floatsAt('descriptor').subarray(0, DESCRIPTOR_LENGTH),
  };
});

function sample({ x, y, size, plane }: Blob, angle: number, { side, spacing }: typeof FOR_DIRECTION): void {
  const { address, width, height, stride, step } = plane;
  const unit = (spacing * size) / step;
  const ux = unit * Math.cos(angle);
  const uy = unit * Math.sin(angle);
  prepared().run.samplePatch(address, width, height, stride, x / step, y / step, ux, uy, side + 2, AT.patch);
}

const smooth = new Float32Array(DIRECTIONS);
const around = (counts: Float32Array, at: number) => counts[(at + DIRECTIONS) % DIRECTIONS]!;

/** The one or two directions in which the picture around a blob mostly gets lighter, in radians. */
export function directionsOf(blob: Blob): number[] {
  const { run, counts } = prepared();
  sample(blob, 0, FOR_DIRECTION);
  run.countDirections(AT.patch, AT.window, AT.counts);
  let most = 0;
  for (let at = 0; at < DIRECTIONS; at++) {
    const near = around(counts, at - 1) + around(counts, at + 1);
    smooth[at] = 6 * counts[at]! + 4 * near + around(counts, at - 2) + around(counts, at + 2);
    most = Math.max(most, smooth[at]!);
  }
  const angles: number[] = [];
  for (let at = 0; at < DIRECTIONS; at++) {
    const own = smooth[at]!;
    if (own < RIVAL * most) continue;
    const before = around(smooth, at - 1);
    const after = around(smooth, at + 1);
    if (own <= before || own < after) continue;
    const angle = ((at + (before - after) / (2 * (before + after - 2 * own))) * 2 * Math.PI) / DIRECTIONS;
    if (own === most) angles.unshift(angle);
    else angles.push(angle);
  }
  return angles.slice(0, 2);
}

/** The gradients around a blob, by place and direction, seen along `angle`. The next call overwrites the result. */
export function describe(blob: Blob, angle: number): Float32Array {
  const { run, descriptor } = prepared();
  sample(blob, angle, FOR_DESCRIPTOR);
  run.poolGradients(AT.patch, AT.shares, AT.cells);
  run.normalize(AT.cells, AT.descriptor);
  return descriptor;
}
