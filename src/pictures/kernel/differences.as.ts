// The SIMD kernel, in AssemblyScript. differences.ts is its plain twin, and gives the contract.

/** A 16-bit lane gains at most 510 a step, so it holds the sum over this many bytes. */
const STRETCH: usize = 2048;
const SQUARED: usize = 1;

function gaps(vector: usize, probe: usize, at: usize): v128 {
  const a = v128.load(vector + at);
  const b = v128.load(probe + at);
  return v128.or(i8x16.sub_sat_u(a, b), i8x16.sub_sat_u(b, a));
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
  for (let at: usize = 0; at < count * 4; at += 4) {
    const link = load<usize>(links + at);
    const vector = load<usize>(chunks + (link >>> 16) * 4) + (link & 0xffff) * bytes;
    const sum = inline.always(sumOf(vector, bytes, probe, weights));
    store<f32>(sums + at, <f32>(<f64>load<f32>(sums + at) + factor * <f64>sum));
  }
}
