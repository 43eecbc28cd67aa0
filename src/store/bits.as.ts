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
