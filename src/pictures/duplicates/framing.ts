import type { Extent, Facts } from './miniature.js';
import type { Warp } from './warp.js';

/** The warp between two windows if their pictures are the same from edge to edge. */
export function warpIfUncropped(first: Facts, second: Facts): Warp {
  const scale = (a: Extent, b: Extent) => a.length / a.size / (b.length / b.size);
  const centre = ({ start, length, size }: Extent) => (start + length / 2) / size;
  const shift = (a: Extent, b: Extent) => ((centre(a) - centre(b)) * b.size) / b.length;
  return {
    scaleX: scale(first.across, second.across),
    scaleY: scale(first.down, second.down),
    shiftX: shift(first.across, second.across),
    shiftY: shift(first.down, second.down),
    tilt: 0,
  };
}

/** The most that a warp puts an edge of the first picture away from the second's, as a share of the side. */
export function cropOf(first: Facts, second: Facts, warp: Warp): number {
  const along = (a: Extent, b: Extent, scale: number, shift: number) => {
    const place = (pixel: number) =>
      (b.start + b.length * (0.5 + shift + scale * ((pixel - a.start) / a.length - 0.5))) / b.size;
    return Math.max(Math.abs(place(0)), Math.abs(place(a.size) - 1));
  };
  return Math.max(
    along(first.across, second.across, warp.scaleX, warp.shiftX),
    along(first.down, second.down, warp.scaleY, warp.shiftY),
  );
}

/** How much more a warp stretches one way than the other, as a logarithm. */
export function stretchOf(first: Facts, second: Facts, warp: Warp): number {
  const across = (warp.scaleX * second.across.length) / first.across.length;
  const down = (warp.scaleY * second.down.length) / first.down.length;
  return Math.abs(Math.log(across / down));
}
