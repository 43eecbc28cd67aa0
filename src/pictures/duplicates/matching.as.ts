// The two innermost loops of finding duplicates.

/**
 * Finds the keys whose summed differences from one key are under `bar`, stores each as its row times 256 plus the sum,
 * and gives their number. Keys lie in blocks of 16, byte by byte, so that one instruction serves a whole block.
 * `key` has each of its bytes 16 times over. Bytes are under 128, and a sum stops at 255.
 */
export function findNear(blocks: i32, rows: i32, key: i32, keyBytes: i32, bar: i32, found: i32): i32 {
  const bars = i8x16.splat(<i8>bar);
  let count = 0;
  for (let first = 0; first < rows; first += 16, blocks += 16 * keyBytes) {
    let sums = i8x16.splat(0);
    for (let at = 0; at < 16 * keyBytes; at += 64) {
      const pair = i8x16.add(gaps(blocks + at, key + at), gaps(blocks + at + 16, key + at + 16));
      const next = i8x16.add(gaps(blocks + at + 32, key + at + 32), gaps(blocks + at + 48, key + at + 48));
      sums = i8x16.add_sat_u(sums, i8x16.add_sat_u(pair, next));
    }
    for (let near = i8x16.bitmask(i8x16.lt_u(sums, bars)); near !== 0; near &= near - 1) {
      const lane = ctz(near);
      const sum = i8x16.extract_lane_u(i8x16.swizzle(sums, i8x16.splat(<i8>lane)), 0);
      if (first + lane < rows) store<u32>(found + 4 * count++, ((first + lane) << 8) | sum);
    }
  }
  return count;
}

function gaps(a: i32, b: i32): v128 {
  return i8x16.abs(i8x16.sub(v128.load(a), v128.load(b)));
}

/** Stores each byte of a key 16 times over, as `findNear` wants it. */
export function spread(key: i32, keyBytes: i32, to: i32): void {
  for (let at = 0; at < keyBytes; at++) v128.store(to + 16 * at, v128.load8_splat(key + at));
}

/** For rows of eight floats, the 8 by 8 sums of the products of each two columns. */
export function sumProducts(rows: i32, count: i32, sums: i32): void {
  for (let column = 0; column < 8; column++) {
    let low = f32x4.splat(0);
    let high = f32x4.splat(0);
    for (let row = rows, end = rows + 32 * count; row < end; row += 32) {
      const factor = v128.load32_splat(row + 4 * column);
      low = f32x4.add(low, f32x4.mul(factor, v128.load(row)));
      high = f32x4.add(high, f32x4.mul(factor, v128.load(row, 16)));
    }
    v128.store(sums + 32 * column, low);
    v128.store(sums + 32 * column, high, 16);
  }
}
