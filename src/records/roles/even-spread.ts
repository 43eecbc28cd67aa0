/** At most so many of a list, at even steps through it. */
export function evenSpread<Item>(list: ArrayLike<Item>, most: number): Item[] {
  const step = Math.max(1, list.length / most);
  return Array.from({ length: Math.round(list.length / step) }, (_, at) => list[Math.floor(at * step)]!);
}
