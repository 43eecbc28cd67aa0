const HIGH_BITS: u64 = ((<u64>0x80808080) << 32) | 0x80808080;

export function isUtf8(start: usize, length: u32): bool {
  const end = start + length;
  for (let at = start; at < end; ) {
    if (at + 8 <= end && (load<u64>(at) & HIGH_BITS) === 0) {
      at += 8;
      continue;
    }
    const first = <u32>load<u8>(at++);
    if (first < 0x80) continue;
    const followers: u32 = first < 0xe0 ? 1 : first < 0xf0 ? 2 : 3;
    if (first < 0xc2 || first > 0xf4 || at + followers > end) return false;
    let code = first & (0x3f >> followers);
    const last = at + followers;
    for (; at < last; at++) {
      if ((load<u8>(at) & 0xc0) !== 0x80) return false;
      code = (code << 6) | (load<u8>(at) & 0x3f);
    }
    const least: u32 = followers === 1 ? 0x80 : followers === 2 ? 0x800 : 0x10000;
    if (code < least || code > 0x10ffff || code >> 11 === 0x1b) return false;
  }
  return true;
}
