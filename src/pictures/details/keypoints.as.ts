// The inner loops of finding and describing keypoints. A plane is rows of 16-bit grey levels, `stride` bytes apart.
// scale-space.ts and describe.ts lay out the memory.

/** The brightest level of a plane. Two of them still add up within 16 bits. */
const WHITE: f32 = 16383;
/** A blob may be this much longer than wide. Along an edge there is no place to be found again. */
const MOST_ELONGATION: f32 = 12;
/** Gradients a side, from which a keypoint's direction and its descriptor are taken. */
const DIRECTION_SIDE = 16;
const DESCRIPTOR_SIDE = 20;
const PATCH_STRIDE = 4 * 24;
const DIRECTIONS = 36;

function level(address: i32): f32 {
  return <f32>load<i16>(address);
}

/** Turns `rgb` to grey in place, and writes it enlarged to `width` by `height`, with its contrast at the full range. */
export function toGrey(rgb: i32, across: i32, down: i32, plane: i32, width: i32, height: i32, stride: i32): f32 {
  let darkest = 65535;
  let lightest = 0;
  for (let pixel = 0; pixel < across * down; pixel++) {
    const at = rgb + 3 * pixel;
    const grey = 77 * <i32>load<u8>(at) + 150 * <i32>load<u8>(at, 1) + 29 * <i32>load<u8>(at, 2);
    store<u16>(rgb + 2 * pixel, grey);
    darkest = min(darkest, grey);
    lightest = max(lightest, grey);
  }
  const gain = WHITE / <f32>max(256, lightest - darkest);
  const step = (across << 16) / width;
  for (let y = 0; y < height; y++) {
    const down256 = max(0, ((2 * y + 1) * down * 128) / height - 128);
    const upper = rgb + 2 * across * (down256 >> 8);
    const lower = rgb + 2 * across * min(down - 1, (down256 >> 8) + 1);
    const share = down256 & 255;
    const factor = <i32>(gain * 1024);
    for (let x = 0, from = (step >> 1) - 32768; x < width; x++, from += step) {
      const left = max(0, from) >> 16;
      const right = min(across - 1, left + 1);
      const part = (max(0, from) >> 8) & 255;
      const a = mix(load<u16>(upper + 2 * left), load<u16>(upper + 2 * right), part);
      const b = mix(load<u16>(lower + 2 * left), load<u16>(lower + 2 * right), part);
      store<i16>(plane + y * stride + 2 * x, ((mix(a, b, share) - darkest) * factor) >> 10);
    }
  }
  return gain * 256;
}

function mix(a: i32, b: i32, share: i32): i32 {
  return a + (((b - a) * share) >> 8);
}

function weighted(a: i32, b: i32, weight: v128): v128 {
  return i16x8.q15mulr_sat_s(i16x8.add(v128.load(a), v128.load(b)), weight);
}

/** `weights` has `radius + 1` vectors of Q15 numbers, the first of them halved. `row` is room for a row and margins. */
export function blur(
  from: i32,
  to: i32,
  width: i32,
  height: i32,
  stride: i32,
  weights: i32,
  radius: i32,
  row: i32,
): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < 2 * width; x += 64) {
      let a = i16x8.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let tap = 0; tap <= radius; tap++) {
        const weight = v128.load(weights + 16 * tap);
        const above = from + max(0, y - tap) * stride + x;
        const below = from + min(height - 1, y + tap) * stride + x;
        a = i16x8.add(a, weighted(above, below, weight));
        b = i16x8.add(b, weighted(above + 16, below + 16, weight));
        c = i16x8.add(c, weighted(above + 32, below + 32, weight));
        d = i16x8.add(d, weighted(above + 48, below + 48, weight));
      }
      storeFour(row + x, a, b, c, d);
    }
    for (let tap = 1; tap <= radius; tap++) {
      store<i16>(row - 2 * tap, load<i16>(row));
      store<i16>(row + 2 * (width - 1 + tap), load<i16>(row + 2 * (width - 1)));
    }
    for (let x = 0; x < 2 * width; x += 64) {
      let a = i16x8.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let tap = 0; tap <= radius; tap++) {
        const weight = v128.load(weights + 16 * tap);
        const left = row + x - 2 * tap;
        const right = row + x + 2 * tap;
        a = i16x8.add(a, weighted(left, right, weight));
        b = i16x8.add(b, weighted(left + 16, right + 16, weight));
        c = i16x8.add(c, weighted(left + 32, right + 32, weight));
        d = i16x8.add(d, weighted(left + 48, right + 48, weight));
      }
      storeFour(to + y * stride + x, a, b, c, d);
    }
  }
}

function storeFour(at: i32, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at, b, 16);
  v128.store(at, c, 32);
  v128.store(at, d, 48);
}

export function subtract(a: i32, b: i32, to: i32, bytes: i32): void {
  for (let at = 0; at < bytes; at += 16) v128.store(to + at, i16x8.sub(v128.load(a + at), v128.load(b + at)));
}

/** Takes every other pixel of every other row. `width`, `height` and `stride` are the result's. */
export function halve(from: i32, fromStride: i32, to: i32, width: i32, height: i32, stride: i32): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < 2 * width; x += 16) {
      const at = from + 2 * y * fromStride + 2 * x;
      v128.store(to + y * stride + x, i16x8.shuffle(v128.load(at), v128.load(at, 16), 0, 2, 4, 6, 8, 10, 12, 14));
    }
  }
}

function mostOfThree(at: i32, flip: v128): v128 {
  const sides = i16x8.max_s(v128.xor(v128.load(at - 2), flip), v128.xor(v128.load(at + 2), flip));
  return i16x8.max_s(sides, v128.xor(v128.load(at), flip));
}

function mostOfNine(at: i32, stride: i32, flip: v128): v128 {
  const outer = i16x8.max_s(
    inline.always(mostOfThree(at - stride, flip)),
    inline.always(mostOfThree(at + stride, flip)),
  );
  return i16x8.max_s(outer, inline.always(mostOfThree(at, flip)));
}

/**
 * Finds the peaks and pits of a plane of differences, whose neighbours in scale lie `planeBytes` before and after it.
 * Stores four floats for each: x, y, the offset in scale, and the strength. Gives their number, which is at most `room`.
 */
export function findPeaks(
  plane: i32,
  planeBytes: i32,
  width: i32,
  height: i32,
  stride: i32,
  least: i32,
  found: i32,
  room: i32,
): i32 {
  const margin = 4;
  const bar = i16x8.splat(<i16>least);
  let count = 0;
  for (let y = margin; y < height - margin; y++) {
    for (let x = margin; x < width - margin; x += 8) {
      const at = plane + y * stride + 2 * x;
      // Pits are turned over, so that one comparison serves both.
      const flip = i16x8.shr_s(v128.load(at), 15);
      const own = v128.xor(v128.load(at), flip);
      let peaks = i16x8.ge_s(own, i16x8.max_s(bar, inline.always(mostOfNine(at, stride, flip))));
      // Of equal neighbours, the first counts.
      const earlier = i16x8.max_s(inline.always(mostOfThree(at - stride, flip)), v128.xor(v128.load(at - 2), flip));
      peaks = v128.and(peaks, i16x8.gt_s(own, earlier));
      if (!v128.any_true(peaks)) continue;
      peaks = v128.and(peaks, i16x8.gt_s(own, mostOfNine(at - planeBytes, stride, flip)));
      peaks = v128.and(peaks, i16x8.ge_s(own, mostOfNine(at + planeBytes, stride, flip)));
      for (let lanes = i16x8.bitmask(peaks); lanes !== 0; lanes &= lanes - 1) {
        const lane = ctz(lanes);
        if (x + lane >= width - margin || count === room) break;
        if (refine(at + 2 * lane, stride, planeBytes, x + lane, y, found + 16 * count)) count++;
      }
    }
  }
  return count;
}

function curvature(at: i32, step: i32): f32 {
  return level(at + step) + level(at - step) - 2 * level(at);
}

function twist(at: i32, a: i32, b: i32): f32 {
  return (level(at + a + b) - level(at + a - b) - level(at - a + b) + level(at - a - b)) / 4;
}

function slope(at: i32, step: i32): f32 {
  return (level(at + step) - level(at - step)) / 2;
}

/** Fits a quadric around a peak, to place it between the pixels. */
function refine(at: i32, stride: i32, planeBytes: i32, x: i32, y: i32, result: i32): bool {
  const xx = curvature(at, 2);
  const yy = curvature(at, stride);
  const ss = curvature(at, planeBytes);
  const xy = twist(at, 2, stride);
  const xs = twist(at, 2, planeBytes);
  const ys = twist(at, stride, planeBytes);
  const flat = xx * yy - xy * xy;
  if ((xx + yy) * (xx + yy) * MOST_ELONGATION >= (MOST_ELONGATION + 1) * (MOST_ELONGATION + 1) * flat) return false;
  const gx = slope(at, 2);
  const gy = slope(at, stride);
  const gs = slope(at, planeBytes);
  const a = yy * ss - ys * ys;
  const b = xs * ys - xy * ss;
  const c = xy * ys - xs * yy;
  const e = xy * xs - xx * ys;
  const whole = xx * a + xy * b + xs * c;
  const dx = -(a * gx + b * gy + c * gs) / whole;
  const dy = -(b * gx + (xx * ss - xs * xs) * gy + e * gs) / whole;
  const ds = -(c * gx + e * gy + flat * gs) / whole;
  if (!(abs(dx) < 1.5 && abs(dy) < 1.5 && abs(ds) < 1.2)) return false;
  store<f32>(result, <f32>x + dx);
  store<f32>(result, <f32>y + dy, 4);
  store<f32>(result, ds, 8);
  store<f32>(result, abs(level(at) + (gx * dx + gy * dy + gs * ds) / 2), 12);
  return true;
}

/** Reads `side` by `side` floats around x, y. One step along a row of the patch is `ux`, `uy` in the plane. */
export function samplePatch(
  plane: i32,
  width: i32,
  height: i32,
  stride: i32,
  x: f32,
  y: f32,
  ux: f32,
  uy: f32,
  side: i32,
  patch: i32,
): void {
  const half = <f32>(side - 1) / 2;
  const zero = f32x4.splat(0);
  const lastX = f32x4.splat(<f32>width - 1.01);
  const lastY = f32x4.splat(<f32>height - 1.01);
  // Adding this leaves a float's whole part in its low bits.
  const shift = f32x4.splat(8388608);
  for (let row = 0; row < side; row++) {
    const down = <f32>row - half;
    for (let column = 0; column < side; column += 4) {
      const along = f32x4.add(f32x4.splat(<f32>column - half), f32x4(0, 1, 2, 3));
      const freeX = f32x4.add(f32x4.splat(x - down * uy), f32x4.mul(along, f32x4.splat(ux)));
      const freeY = f32x4.add(f32x4.splat(y + down * ux), f32x4.mul(along, f32x4.splat(uy)));
      const xs = f32x4.pmin(lastX, f32x4.pmax(zero, freeX));
      const ys = f32x4.pmin(lastY, f32x4.pmax(zero, freeY));
      const left = f32x4.floor(xs);
      const top = f32x4.floor(ys);
      const offsets = f32x4.add(f32x4.add(left, left), f32x4.mul(top, f32x4.splat(<f32>stride)));
      const places = i32x4.sub(f32x4.add(offsets, shift), shift);
      const upper = between(inline.always(gatherPairs(plane, places)), f32x4.sub(xs, left));
      const lower = between(inline.always(gatherPairs(plane + stride, places)), f32x4.sub(xs, left));
      const levels = f32x4.add(upper, f32x4.mul(f32x4.sub(lower, upper), f32x4.sub(ys, top)));
      v128.store(patch + row * PATCH_STRIDE + 4 * column, levels);
    }
  }
}

function gatherPairs(plane: i32, places: v128): v128 {
  let pairs = v128.load32_zero(plane + i32x4.extract_lane(places, 0));
  pairs = v128.load32_lane(plane + i32x4.extract_lane(places, 1), pairs, 1);
  pairs = v128.load32_lane(plane + i32x4.extract_lane(places, 2), pairs, 2);
  return v128.load32_lane(plane + i32x4.extract_lane(places, 3), pairs, 3);
}

function between(pairs: v128, share: v128): v128 {
  const left = f32x4.convert_i32x4_s(i32x4.shr_s(i32x4.shl(pairs, 16), 16));
  return f32x4.add(left, f32x4.mul(f32x4.sub(f32x4.convert_i32x4_s(i32x4.shr_s(pairs, 16)), left), share));
}

function lengths(xs: v128, ys: v128): v128 {
  return f32x4.sqrt(f32x4.add(f32x4.mul(xs, xs), f32x4.mul(ys, ys)));
}

/** The directions of four gradients, from 0 to `DIRECTIONS`, right to a quarter of a degree. */
function directionsOf(xs: v128, ys: v128): v128 {
  const wide = f32x4.abs(xs);
  const tall = f32x4.abs(ys);
  const ratio = f32x4.div(f32x4.pmin(wide, tall), f32x4.add(f32x4.pmax(wide, tall), f32x4.splat(1e-6)));
  let turn = f32x4.mul(ratio, f32x4.sub(f32x4.splat(6.064), f32x4.mul(ratio, f32x4.splat(1.564))));
  turn = v128.bitselect(f32x4.sub(f32x4.splat(9), turn), turn, f32x4.gt(tall, wide));
  turn = v128.bitselect(f32x4.sub(f32x4.splat(18), turn), turn, i32x4.shr_s(xs, 31));
  return v128.bitselect(f32x4.sub(f32x4.splat(36), turn), turn, i32x4.shr_s(ys, 31));
}

/** Sums a patch's gradients by direction, each by its float in `window`. `counts` has room for 48 floats. */
export function countDirections(patch: i32, window: i32, counts: i32): void {
  const spare = counts + 4 * (DIRECTIONS + 4);
  memory.fill(counts, 0, 4 * (DIRECTIONS + 4));
  for (let row = 0; row < DIRECTION_SIDE; row++) {
    for (let column = 0; column < DIRECTION_SIDE; column += 4, window += 16) {
      const at = patch + (row + 1) * PATCH_STRIDE + 4 * (column + 1);
      const xs = f32x4.sub(v128.load(at + 4), v128.load(at - 4));
      const ys = f32x4.sub(v128.load(at + PATCH_STRIDE), v128.load(at - PATCH_STRIDE));
      v128.store(spare, i32x4.trunc_sat_f32x4_s(f32x4.mul(inline.always(directionsOf(xs, ys)), f32x4.splat(256))));
      v128.store(spare, f32x4.mul(lengths(xs, ys), v128.load(window)), 16);
      for (let lane = spare; lane < spare + 16; lane += 4) {
        const direction = load<i32>(lane);
        const bin = counts + 4 * (direction >> 8);
        const weight = load<f32>(lane, 16);
        const upper = (weight * <f32>(direction & 255)) / 256;
        store<f32>(bin, load<f32>(bin) + weight - upper);
        store<f32>(bin, load<f32>(bin, 4) + upper, 4);
      }
    }
  }
  store<f32>(counts, load<f32>(counts) + load<f32>(counts, 4 * DIRECTIONS));
  store<f32>(counts, load<f32>(counts, 4) + load<f32>(counts, 4 * DIRECTIONS + 4), 4);
}

function addScaled(at: i32, first: v128, second: v128, weight: v128): void {
  v128.store(at, f32x4.add(v128.load(at), f32x4.mul(first, weight)));
  v128.store(at, f32x4.add(v128.load(at, 16), f32x4.mul(second, weight)), 16);
}

/**
 * Sums a patch's gradients in 4 by 4 cells and 8 directions. `shares` gives, for each row or column, its weight in the
 * cell before it and in the one after. `cells` has room for 6 by 6 cells and one more row; the outer ones are waste.
 */
export function poolGradients(patch: i32, shares: i32, cells: i32): void {
  const rowBytes = 6 * 32;
  const line = cells + 6 * rowBytes;
  const cosines = f32x4(1, Mathf.SQRT1_2, 0, -Mathf.SQRT1_2);
  const sines = f32x4(0, Mathf.SQRT1_2, 1, Mathf.SQRT1_2);
  const zero = f32x4.splat(0);
  memory.fill(cells, 0, 6 * rowBytes);
  for (let row = 0; row < DESCRIPTOR_SIDE; row++) {
    let carriedFirst = zero;
    let carriedSecond = zero;
    for (let cell = 0; cell < 5; cell++) {
      let first = carriedFirst;
      let second = carriedSecond;
      carriedFirst = zero;
      carriedSecond = zero;
      for (let column = 4 * cell; column < 4 * cell + 4; column++) {
        const at = patch + (row + 1) * PATCH_STRIDE + 4 * (column + 1);
        const x = load<f32>(at + 4) - load<f32>(at - 4);
        const y = load<f32>(at + PATCH_STRIDE) - load<f32>(at - PATCH_STRIDE);
        // A gradient counts for the directions within about 53 degrees of its own.
        const bar = f32x4.splat(-0.6 * sqrt(x * x + y * y));
        const along = f32x4.add(f32x4.mul(f32x4.splat(x), cosines), f32x4.mul(f32x4.splat(y), sines));
        const ahead = f32x4.pmax(zero, f32x4.add(bar, along));
        const behind = f32x4.pmax(zero, f32x4.sub(bar, along));
        const before = v128.load32_splat(shares + 8 * column);
        const after = v128.load32_splat(shares + 8 * column + 4);
        first = f32x4.add(first, f32x4.mul(ahead, before));
        second = f32x4.add(second, f32x4.mul(behind, before));
        carriedFirst = f32x4.add(carriedFirst, f32x4.mul(ahead, after));
        carriedSecond = f32x4.add(carriedSecond, f32x4.mul(behind, after));
      }
      v128.store(line + 32 * cell, first);
      v128.store(line + 32 * cell, second, 16);
    }
    for (let cell = 1; cell < 5; cell++) {
      const first = v128.load(line + 32 * cell);
      const second = v128.load(line + 32 * cell, 16);
      const at = cells + (row >> 2) * rowBytes + 32 * cell;
      inline.always(addScaled(at, first, second, v128.load32_splat(shares + 8 * row)));
      inline.always(addScaled(at + rowBytes, first, second, v128.load32_splat(shares + 8 * row + 4)));
    }
  }
}

function total(sums: v128): f32 {
  const halves = f32x4.add(sums, f32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
}

/** The 128 floats of the inner cells, as square roots of their shares: no contrast changes them, and no one edge rules. */
export function normalize(cells: i32, descriptor: i32): void {
  for (let row = 0; row < 4; row++) memory.copy(descriptor + 128 * row, cells + 6 * 32 * (row + 1) + 32, 128);
  let sums = f32x4.splat(1e-6);
  for (let at = descriptor; at < descriptor + 512; at += 16) sums = f32x4.add(sums, v128.load(at));
  const factor = f32x4.splat(1 / total(sums));
  for (let at = descriptor; at < descriptor + 512; at += 16) {
    v128.store(at, f32x4.sqrt(f32x4.mul(v128.load(at), factor)));
  }
}

/** Multiplies `inputs` floats by a matrix that has a row of `outputs` floats for each. `outputs` is a multiple of 16. */
export function multiply(vector: i32, inputs: i32, matrix: i32, outputs: i32, result: i32): void {
  for (let column = 0; column < 4 * outputs; column += 64) {
    let a = f32x4.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let input = 0, at = matrix + column; input < inputs; input++, at += 4 * outputs) {
      const factor = v128.load32_splat(vector + 4 * input);
      a = f32x4.add(a, f32x4.mul(factor, v128.load(at)));
      b = f32x4.add(b, f32x4.mul(factor, v128.load(at, 16)));
      c = f32x4.add(c, f32x4.mul(factor, v128.load(at, 32)));
      d = f32x4.add(d, f32x4.mul(factor, v128.load(at, 48)));
    }
    storeFour(result + column, a, b, c, d);
  }
}

/** The signs of 32 floats, as bits. */
export function signs(floats: i32): i32 {
  let bits = 0;
  for (let at = 0; at < 8; at++) bits |= i32x4.bitmask(v128.load(floats + 16 * at)) << (4 * at);
  return bits;
}
