// The loops over grey pixels, eight at a time. A plane holds 16-bit levels from 0 to 4080, in rows of ROW bytes,
// with room on all sides for a loop to overrun. An `inner` plane is -1 at the pixels that count, and 0 elsewhere.

/** Keep equal to `STRIDE` in planes.ts, times two. */
const ROW: i32 = 288;
const LANES: i32 = 8;

export function toGrey(rgb: i32, to: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++, rgb += 3) {
      const level = 77 * <i32>load<u8>(rgb) + 150 * <i32>load<u8>(rgb, 1) + 29 * <i32>load<u8>(rgb, 2);
      store<i16>(to + y * ROW + 2 * x, ((level + 128) >> 8) << 4);
    }
  }
}

/** Blurs with the weights 1, 4, 6, 4, 1 both ways. */
export function smooth(from: i32, to: i32, spare: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    const first = from + y * ROW;
    const last = first + 2 * (width - 1);
    store<u32>(first - 4, <u32>load<u16>(first) * 0x10001);
    store<u32>(last + 2, <u32>load<u16>(last) * 0x10001);
  }
  blur(from, spare, 2, width, height);
  for (let step = 1; step <= 2; step++) {
    memory.copy(spare - step * ROW, spare, ROW);
    memory.copy(spare + (height - 1 + step) * ROW, spare + (height - 1) * ROW, ROW);
  }
  blur(spare, to, ROW, width, height);
}

function blur(from: i32, to: i32, step: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += LANES) {
      const at = from + y * ROW + 2 * x;
      const near = i16x8.shl(i16x8.add(v128.load(at - step), v128.load(at + step)), 2);
      const far = i16x8.add(v128.load(at - 2 * step), v128.load(at + 2 * step));
      const total = i16x8.add(i16x8.add(near, far), i16x8.mul(v128.load(at), i16x8.splat(6)));
      v128.store(to + at - from, i16x8.shr_u(total, 4));
    }
  }
}

/** Averages each square of four pixels; `width` and `height` are those of the result. */
export function halve(from: i32, to: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x += LANES) {
      const at = from + 2 * y * ROW + 4 * x;
      const left = i32x4.extadd_pairwise_i16x8_s(i16x8.add(v128.load(at), v128.load(at + ROW)));
      const right = i32x4.extadd_pairwise_i16x8_s(i16x8.add(v128.load(at + 16), v128.load(at + 16 + ROW)));
      v128.store(to + y * ROW + 2 * x, i16x8.shr_s(i16x8.narrow_i32x4_s(left, right), 2));
    }
  }
}

/** Adds one to the 32-bit count of each inner pixel's bin. */
export function countBins(bins: i32, inner: i32, width: i32, height: i32, counts: i32): void {
  for (let y = 0; y < height; y++) {
    for (let at = y * ROW, end = at + 2 * width; at < end; at += 2) {
      const counted = <i32>load<i16>(inner + at);
      const count = counts + 4 * (<i32>load<u16>(bins + at) & counted);
      store<i32>(count, load<i32>(count) - counted);
    }
  }
}

/** The differences of all inner pixels from the pixels to their right and below. */
export function sumDifferences(grey: i32, inner: i32, width: i32, height: i32): i32 {
  let totals = i32x4.splat(0);
  for (let y = 0; y < height; y++) {
    for (let at = y * ROW, end = at + 2 * width; at < end; at += 2 * LANES) {
      const centre = v128.load(grey + at);
      const across = i16x8.abs(i16x8.sub(centre, v128.load(grey + at + 2)));
      const down = i16x8.abs(i16x8.sub(centre, v128.load(grey + at + ROW)));
      const detail = v128.and(i16x8.add(across, down), v128.load(inner + at));
      totals = i32x4.add(totals, i32x4.extadd_pairwise_i16x8_u(detail));
    }
  }
  const halves = i32x4.add(totals, i32x4.shuffle(totals, totals, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** A bit for each lighter neighbour, in order around the pixel; above them, how many differ by more than `usual`. */
export function findPatterns(grey: i32, to: i32, width: i32, height: i32, usual: i32): void {
  const limit = i16x8.splat(<i16>usual);
  for (let y = 0; y < height; y++) {
    for (let at = grey + y * ROW, end = at + 2 * width; at < end; at += 2 * LANES) {
      const centre = v128.load(at);
      let code = compare(centre, at + 2, 1, limit);
      code = i16x8.add(code, compare(centre, at + ROW + 2, 2, limit));
      code = i16x8.add(code, compare(centre, at + ROW, 4, limit));
      code = i16x8.add(code, compare(centre, at + ROW - 2, 8, limit));
      code = i16x8.add(code, compare(centre, at - 2, 16, limit));
      code = i16x8.add(code, compare(centre, at - ROW - 2, 32, limit));
      code = i16x8.add(code, compare(centre, at - ROW, 64, limit));
      code = i16x8.add(code, compare(centre, at - ROW + 2, 128, limit));
      v128.store(to + at - grey, code);
    }
  }
}

function compare(centre: v128, neighbour: i32, bit: i16, limit: v128): v128 {
  const difference = i16x8.sub(v128.load(neighbour), centre);
  const lighter = v128.and(i16x8.gt_s(difference, i16x8.splat(0)), i16x8.splat(bit));
  return v128.or(lighter, v128.and(i16x8.gt_s(i16x8.abs(difference), limit), i16x8.splat(256)));
}

/** Six times the form at each pixel of one plane, plus the form at that pixel of another. */
export function findFormPairs(first: i32, second: i32, to: i32, width: i32, height: i32): void {
  for (let y = 0; y < height; y++) {
    for (let at = y * ROW, end = at + 2 * width; at < end; at += 2 * LANES) {
      v128.store(to + at, i16x8.add(i16x8.mul(formsAt(first + at), i16x8.splat(6)), formsAt(second + at)));
    }
  }
}

/**
 * Whichever of these the derivatives fit best: slope (0), saddle, light line, dark line, light spot, dark spot (5).
 * They are the basic image features of Griffin and Lillholm.
 */
function formsAt(at: i32): v128 {
  const left = v128.load(at - 2);
  const right = v128.load(at + 2);
  const above = v128.load(at - ROW);
  const below = v128.load(at + ROW);
  const across = i16x8.add(left, right);
  const down = i16x8.add(above, below);
  const falling = i16x8.add(v128.load(at - ROW - 2), v128.load(at + ROW + 2));
  const rising = i16x8.add(v128.load(at - ROW + 2), v128.load(at + ROW - 2));
  const bend = i16x8.sub(i16x8.add(across, down), i16x8.shl(v128.load(at), 2));

  const slope = times(length(i16x8.sub(right, left), i16x8.sub(below, above)), 0.65);
  const spot = i16x8.abs(bend);
  const saddle = length(i16x8.sub(across, down), i16x8.shr_s(i16x8.sub(falling, rising), 1));
  const line = times(i16x8.add(spot, saddle), Mathf.SQRT1_2);

  // A comparison gives -1 for true.
  const lineOrSpot = i16x8.sub(i16x8.splat(2), i16x8.shl(i16x8.gt_s(spot, line), 1));
  const shaded = i16x8.sub(lineOrSpot, i16x8.gt_s(bend, i16x8.splat(0)));
  const curved = v128.bitselect(i16x8.splat(1), shaded, i16x8.gt_s(saddle, line));
  return v128.and(curved, i16x8.gt_s(i16x8.max_s(line, i16x8.max_s(spot, saddle)), slope));
}

/** The length of (a, b), to within 3 percent. */
function length(a: v128, b: v128): v128 {
  const longer = i16x8.max_s(i16x8.abs(a), i16x8.abs(b));
  const shorter = i16x8.min_s(i16x8.abs(a), i16x8.abs(b));
  return i16x8.max_s(longer, i16x8.add(times(longer, 0.898), times(shorter, 0.485)));
}

function times(values: v128, fraction: f32): v128 {
  return i16x8.q15mulr_sat_s(values, i16x8.splat(<i16>(fraction * 32768)));
}

/** Adds each inner pixel's gradient to one of 32 directions, from the right by way of down, in a square grid's cells. */
export function sumGradients(grey: i32, inner: i32, width: i32, height: i32, side: i32, sums: i32): void {
  const cellsPerPixel = (side << 16) / width;
  for (let y = 0; y < height; y++) {
    const row = ((2 * y + 1) * side) / (2 * height);
    for (let x = 0; x < width; x += 4) {
      const at = y * ROW + 2 * x;
      const dx = f32x4.convert_i32x4_s(i32x4.sub(v128.load16x4_s(grey + at + 2), v128.load16x4_s(grey + at - 2)));
      const dy = f32x4.convert_i32x4_s(i32x4.sub(v128.load16x4_s(grey + at + ROW), v128.load16x4_s(grey + at - ROW)));
      const exact = f32x4.sqrt(f32x4.add(f32x4.mul(dx, dx), f32x4.mul(dy, dy)));
      const strengths = v128.and(i32x4.trunc_sat_f32x4_s(exact), v128.load16x4_s(inner + at));
      const centres = i32x4.mul(i32x4.add(i32x4.splat(2 * x), i32x4(1, 3, 5, 7)), i32x4.splat(cellsPerPixel));
      const cells = i32x4.add(i32x4.splat(row * side), i32x4.min_s(i32x4.shr_u(centres, 17), i32x4.splat(side - 1)));
      const bins = i32x4.add(i32x4.shl(cells, 5), directionsOf(dx, dy));
      addTo(sums, i32x4.extract_lane(bins, 0), i32x4.extract_lane(strengths, 0));
      addTo(sums, i32x4.extract_lane(bins, 1), i32x4.extract_lane(strengths, 1));
      addTo(sums, i32x4.extract_lane(bins, 2), i32x4.extract_lane(strengths, 2));
      addTo(sums, i32x4.extract_lane(bins, 3), i32x4.extract_lane(strengths, 3));
    }
  }
}

/** The way round a diamond stands in for the angle; it is never more than 5 degrees off. */
function directionsOf(dx: v128, dy: v128): v128 {
  const zero = f32x4.splat(0);
  const steepness = f32x4.div(dy, f32x4.add(f32x4.add(f32x4.abs(dx), f32x4.abs(dy)), f32x4.splat(0.001)));
  const quarters = v128.bitselect(f32x4.sub(f32x4.splat(2), steepness), steepness, f32x4.lt(dx, zero));
  return v128.and(i32x4.trunc_sat_f32x4_s(f32x4.nearest(f32x4.mul(quarters, f32x4.splat(8)))), i32x4.splat(31));
}

function addTo(sums: i32, bin: i32, amount: i32): void {
  store<i32>(sums + 4 * bin, load<i32>(sums + 4 * bin) + amount);
}
