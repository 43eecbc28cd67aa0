/** Puts an item at the end of its key's list. */
export function addTo<Key, Item>(lists: Map<Key, Item[]>, key: Key, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** The items by their keys, each list in order. An item whose key is undefined is left out. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key | undefined): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined) addTo(groups, key, item);
  }
  return groups;
}

/** The items whose keys the `others` lack. Each of those cancels one item, the first with its key. */
export function without<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => string,
  others: readonly string[],
): Item[] {
  const left = groupBy(others, (key) => key);
  return items.filter((item) => left.get(keyOf(item))?.pop() === undefined);
}
