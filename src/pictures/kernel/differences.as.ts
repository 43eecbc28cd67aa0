// The SIMD kernel, in AssemblyScript. differences.ts is its plain twin, and gives the contract.

/** A 16-bit lane gains at most 510 a step, so it holds the sum over this many bytes. */
const STRETCH: usize = 2048;
const SQUARED: usize = 1;

function gapsBetween(a: v128, b: v128): v128 {
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
}

function gaps(vector: usize, probe: usize, at: usize): v128 {
  return gapsBetween(v128.load(vector + at), v128.load(probe + at));
}

function total(sums: v128): u32 {
  const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return <u32>i32x4.extract_lane(halves, 0) + <u32>i32x4.extract_lane(halves, 1);
}

function plainSum(vector: usize, bytes: usize, probe: usize): u32 {
  let sums = i32x4.splat(0);
  let at: usize = 0;
  while (at < bytes) {
    const end = min(at + STRETCH, bytes);
    let lanes = i16x8.splat(0);
    for (; at + 32 <= end; at += 32) {
      const first = i16x8.extadd_pairwise_i8x16_u(gaps(vector, probe, at));
      const second = i16x8.extadd_pairwise_i8x16_u(gaps(vector, probe, at + 16));
      lanes = i16x8.add(lanes, i16x8.add(first, second));
    }
    if (at < end) {
      lanes = i16x8.add(lanes, i16x8.extadd_pairwise_i8x16_u(gaps(vector, probe, at)));
      at += 16;
    }
    sums = i32x4.add(sums, i32x4.extadd_pairwise_i16x8_u(lanes));
  }
  return total(sums);
}

function weightedSum(vector: usize, bytes: usize, probe: usize, weights: usize): u32 {
  let sums = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const gap = gaps(vector, probe, at);
    const weight = v128.load(weights + at);
    const low = i32x4.dot_i16x8_s(i16x8.extend_low_i8x16_u(gap), i16x8.extend_low_i8x16_u(weight));
    const high = i32x4.dot_i16x8_s(i16x8.extend_high_i8x16_u(gap), i16x8.extend_high_i8x16_u(weight));
    sums = i32x4.add(sums, i32x4.add(low, high));
  }
  return total(sums);
}

function squaredSum(vector: usize, bytes: usize, probe: usize): u32 {
  let sums = i32x4.splat(0);
  for (let at: usize = 0; at < bytes; at += 16) {
    const gap = gaps(vector, probe, at);
    const low = i16x8.extend_low_i8x16_u(gap);
    const high = i16x8.extend_high_i8x16_u(gap);
    sums = i32x4.add(sums, i32x4.add(i32x4.dot_i16x8_s(low, low), i32x4.dot_i16x8_s(high, high)));
  }
  return total(sums);
}

function sumOf(vector: usize, bytes: usize, probe: usize, weights: usize): f32 {
  if (weights === SQUARED) return <f32>squaredSum(vector, bytes, probe);
  return <f32>(
    (weights === 0 ? inline.always(plainSum(vector, bytes, probe)) : weightedSum(vector, bytes, probe, weights))
  );
}

export function sumRows(
  vectors: usize,
  rows: usize,
  bytes: usize,
  wanted: usize,
  probe: usize,
  weights: usize,
  sums: usize,
): void {
  for (let row: usize = 0; row < rows; row++) {
    if (load<u8>(wanted + row) !== 0) store<f32>(sums + row * 4, sumOf(vectors + row * bytes, bytes, probe, weights));
  }
}

/** The differences of a summary from the two halves of the probe, summed as far as eight lanes. */
function summaryGaps(summary: usize, low: v128, high: v128): v128 {
  const lanes = i16x8.extadd_pairwise_i8x16_u(inline.always(gapsBetween(v128.load(summary), low)));
  return inline.always(withGaps(lanes, v128.load(summary, 16), high));
}

/** Sums neighbouring lanes: those of `a` into the lower half, and those of `b` into the upper. */
function folded(a: v128, b: v128): v128 {
  const ones = i16x8.splat(1);
  return i16x8.narrow_i32x4_u(i32x4.dot_i16x8_s(a, ones), i32x4.dot_i16x8_s(b, ones));
}

export function boundRows(summaries: usize, rows: usize, probe: usize, step: i32, bounds: usize): void {
  const low = v128.load(probe);
  const high = v128.load(probe, 16);
  const steps = i16x8.splat(<i16>step);
  const slack = i32x4.splat(32 * (step - 1));
  for (let row: usize = 0; row < rows; row += 4) {
    const at = summaries + row * 32;
    const a = inline.always(summaryGaps(at, low, high));
    const b = inline.always(summaryGaps(at + 32, low, high));
    const c = inline.always(summaryGaps(at + 64, low, high));
    const d = inline.always(summaryGaps(at + 96, low, high));
    const pairs = inline.always(folded(inline.always(folded(a, b)), inline.always(folded(c, d))));
    const least = i32x4.max_s(i32x4.sub(i32x4.dot_i16x8_s(pairs, steps), slack), i32x4.splat(0));
    v128.store(bounds + row * 4, f32x4.convert_i32x4_s(least));
  }
}

function vectorOf(chunks: usize, bytes: usize, link: usize): usize {
  return load<usize>(chunks + (link >>> 16) * 4) + (link & 0xffff) * bytes;
}

function addTo(place: usize, sum: f32, factor: f64): void {
  store<f32>(place, <f32>(<f64>load<f32>(place) + factor * <f64>sum));
}

export function addResults(chunks: usize, count: usize, links: usize, sums: usize, factor: f64): void {
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 8 <= count * 4; at += 8) {
    const first = v128.load32_zero(inline.always(vectorOf(chunks, 4, load<usize>(links + at))));
    const both = v128.load32_lane(inline.always(vectorOf(chunks, 4, load<usize>(links + at, 4))), first, 1);
    const before = f64x2.promote_low_f32x4(v128.load64_zero(sums + at));
    const after = f64x2.add(before, f64x2.mul(factors, f64x2.promote_low_f32x4(both)));
    v128.store64_lane(sums + at, f32x4.demote_f64x2_zero(after), 0);
  }
  if (at < count * 4) addTo(sums + at, load<f32>(vectorOf(chunks, 4, load<usize>(links + at))), factor);
}

export function placesBetween(numbers: usize, count: u32, low: f32, high: f32, places: usize): u32 {
  const highs = f32x4.splat(high);
  let found: u32 = 0;
  for (let first: u32 = 0; first < count; first += 16) {
    const at = numbers + first * 4;
    const a = i16x8.narrow_i32x4_s(f32x4.le(v128.load(at), highs), f32x4.le(v128.load(at, 16), highs));
    const b = i16x8.narrow_i32x4_s(f32x4.le(v128.load(at, 32), highs), f32x4.le(v128.load(at, 48), highs));
    for (let bits = i8x16.bitmask(i8x16.narrow_i16x8_s(a, b)); bits !== 0; bits &= bits - 1) {
      const place = first + ctz(bits);
      if (place < count && load<f32>(numbers + place * 4) > low) store<u32>(places + 4 * found++, place);
    }
  }
  return found;
}

export function clear(address: usize, bytes: usize): void {
  memory.fill(address, 0, bytes);
}

function withGaps(lanes: v128, a: v128, b: v128): v128 {
  return i16x8.add(lanes, i16x8.extadd_pairwise_i8x16_u(gapsBetween(a, b)));
}

function laneTotal(lanes: v128): f32 {
  return <f32>total(i32x4.extadd_pairwise_i16x8_u(lanes));
}

/**
 * Plain sums for four runs of links, each `run` bytes long, side by side. They share the loads of the probe, and
 * memory is quicker when it is read in several places at once.
 */
function addFourRuns(
  chunks: usize,
  run: usize,
  bytes: usize,
  links: usize,
  probe: usize,
  sums: usize,
  factor: f64,
): void {
  for (let at: usize = 0; at < run; at += 4) {
    const first = vectorOf(chunks, bytes, load<usize>(links + at));
    const second = vectorOf(chunks, bytes, load<usize>(links + at + run));
    const third = vectorOf(chunks, bytes, load<usize>(links + at + 2 * run));
    const fourth = vectorOf(chunks, bytes, load<usize>(links + at + 3 * run));
    let a = i16x8.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let offset: usize = 0; offset < bytes; offset += 16) {
      const wanted = v128.load(probe + offset);
      a = inline.always(withGaps(a, v128.load(first + offset), wanted));
      b = inline.always(withGaps(b, v128.load(second + offset), wanted));
      c = inline.always(withGaps(c, v128.load(third + offset), wanted));
      d = inline.always(withGaps(d, v128.load(fourth + offset), wanted));
    }
    addTo(sums + at, laneTotal(a), factor);
    addTo(sums + at + run, laneTotal(b), factor);
    addTo(sums + at + 2 * run, laneTotal(c), factor);
    addTo(sums + at + 3 * run, laneTotal(d), factor);
  }
}

export function addLinked(
  chunks: usize,
  count: usize,
  bytes: usize,
  links: usize,
  probe: usize,
  weights: usize,
  sums: usize,
  factor: f64,
): void {
  const run: usize = weights === 0 && bytes <= STRETCH ? count & ~3 : 0;
  addFourRuns(chunks, run, bytes, links, probe, sums, factor);
  for (let at = run * 4; at < count * 4; at += 4) {
    addTo(sums + at, sumOf(vectorOf(chunks, bytes, load<usize>(links + at)), bytes, probe, weights), factor);
  }
}

const PAGE: usize = 4096;
const PRIME_1: u32 = 0x9e3779b1;
const PRIME_2: u32 = 0x85ebca77;
const PRIME_3: u32 = 0xc2b2ae3d;

function hashed(lanes: v128, at: usize, first: v128, second: v128): v128 {
  const sum = i32x4.add(lanes, i32x4.mul(v128.load(at), second));
  return i32x4.mul(v128.or(i32x4.shl(sum, 13), i32x4.shr_u(sum, 19)), first);
}

function hashOf(lanes: v128): u32 {
  let hash = <u32>PAGE + rotl<u32>(i32x4.extract_lane(lanes, 0), 1) + rotl<u32>(i32x4.extract_lane(lanes, 1), 7);
  hash += rotl<u32>(i32x4.extract_lane(lanes, 2), 12) + rotl<u32>(i32x4.extract_lane(lanes, 3), 18);
  hash = (hash ^ (hash >>> 15)) * PRIME_2;
  hash = (hash ^ (hash >>> 13)) * PRIME_3;
  return hash ^ (hash >>> 16);
}

/** The 32-bit xxHash of each page. Each step waits for the one before, so four pages go side by side. */
export function checkPages(address: usize, pages: usize, sums: usize): void {
  const first = i32x4.splat(PRIME_1);
  const second = i32x4.splat(PRIME_2);
  for (let page: usize = 0; page < pages; page += 4) {
    let a = i32x4(PRIME_1 + PRIME_2, PRIME_2, 0, 0 - PRIME_1);
    let b = a;
    let c = a;
    let d = a;
    for (let at = address + page * PAGE, end = at + PAGE; at < end; at += 16) {
      a = inline.always(hashed(a, at, first, second));
      b = inline.always(hashed(b, at + PAGE, first, second));
      c = inline.always(hashed(c, at + 2 * PAGE, first, second));
      d = inline.always(hashed(d, at + 3 * PAGE, first, second));
    }
    v128.store(sums + page * 4, i32x4(hashOf(a), hashOf(b), hashOf(c), hashOf(d)));
  }
}
