/** For sorting by `<`: numbers, or texts by their UTF-16 units. */
export function compareKeys<Key>(a: Key, b: Key): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
