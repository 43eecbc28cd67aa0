// The loops of record-set.ts, in AssemblyScript. Each takes the address and the length in bytes of 32-bit words.

export function intersect(target: usize, bytes: usize, other: usize): void {
  for (let at: usize = 0; at < bytes; at += 8) store<u64>(target + at, load<u64>(target + at) & load<u64>(other + at));
}

export function unite(target: usize, bytes: usize, other: usize): void {
  for (let at: usize = 0; at < bytes; at += 8) store<u64>(target + at, load<u64>(target + at) | load<u64>(other + at));
}

export function subtract(target: usize, bytes: usize, other: usize): void {
  for (let at: usize = 0; at < bytes; at += 8) store<u64>(target + at, load<u64>(target + at) & ~load<u64>(other + at));
}

export function count(words: usize, bytes: usize): u32 {
  let total: u32 = 0;
  for (let at: usize = 0; at < bytes; at += 4) total += popcnt(load<u32>(words + at));
  return total;
}

/** Stores the place of each set bit, counted from `first`, in `places`. Gives how many there are. */
export function members(words: usize, bytes: usize, first: u32, places: usize): u32 {
  let found: u32 = 0;
  for (let at: usize = 0; at < bytes; at += 4) {
    for (let word = load<u32>(words + at); word !== 0; word &= word - 1) {
      store<u32>(places + 4 * found++, first + <u32>at * 8 + ctz(word));
    }
  }
  return found;
}

const SIGNS: u64 = ((<u64>1) << 63) | ((<u64>1) << 31);

function bitsAbove(numbers: usize, bound: f32): u32 {
  let above: u32 = 0;
  for (let bit: u32 = 0; bit < 32; bit++) above |= (<u32>(load<f32>(numbers + bit * 4) > bound)) << bit;
  return above;
}

/** Clears each bit whose float in `numbers` is above `bound`. */
export function keepAtMost(words: usize, bytes: usize, numbers: usize, bound: f32): void {
  // Floats without a sign are ordered as their bits are, so adding `gap` to a pair sets the sign of those above.
  const half = <u64>(0x7fffffff - reinterpret<u32>(bound));
  const gap = half | (half << 32);
  for (let at: usize = 0; at < bytes; at += 4) {
    const word = load<u32>(words + at);
    if (word === 0) continue;
    const first = numbers + at * 32;
    let signed = <u64>reinterpret<u32>(bound);
    let some: u64 = 0;
    let all = SIGNS;
    for (let pair = first; pair < first + 128; pair += 16) {
      const a = load<u64>(pair);
      const b = load<u64>(pair, 8);
      signed |= a | b;
      some |= (a + gap) | (b + gap);
      all &= (a + gap) & (b + gap);
    }
    const isMixed = (signed & SIGNS) !== 0 || (all !== SIGNS && (some & SIGNS) !== 0);
    if (isMixed) store<u32>(words + at, word & ~bitsAbove(first, bound));
    else if (all === SIGNS) store<u32>(words + at, 0);
  }
}
