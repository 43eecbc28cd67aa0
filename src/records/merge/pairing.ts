import { addTo, groupBy } from '../../base/group-by.js';

/** A line that more items than this have in common tells none of them from the others. */
const MOST_ALIKE = 32;

/** The share of their lines that two items have in common, from 0 to 1. */
export function likeness(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  let shared = 0;
  for (const line of a) if (b.has(line)) shared++;
  return (2 * shared) / (a.size + b.size || 1);
}

/** Works out which item of one list each item of another has become. Each step looks at what is still single. */
export class Pairing<Item> {
  readonly newOf = new Map<Item, Item>();
  readonly oldOf = new Map<Item, Item>();

  constructor(
    private readonly olds: readonly Item[],
    private readonly news: readonly Item[],
  ) {}

  get singleOlds(): Item[] {
    return this.olds.filter((item) => !this.newOf.has(item));
  }

  get singleNews(): Item[] {
    return this.news.filter((item) => !this.oldOf.has(item));
  }

  pair(old: Item, fresh: Item): void {
    this.newOf.set(old, fresh);
    this.oldOf.set(fresh, old);
  }

  /** Pairs items with the same key, in order. */
  byKey<Key>(keyOf: (item: Item) => Key | undefined, accepts = (_old: Item, _fresh: Item) => true): void {
    const olds = this.singleOlds;
    const candidates = groupBy(olds.length > 0 ? this.singleNews.reverse() : [], keyOf);
    for (const old of candidates.size > 0 ? olds : []) {
      const alike = candidates.get(keyOf(old) as Key) ?? [];
      const at = alike.findLastIndex((fresh) => accepts(old, fresh));
      if (at >= 0) this.pair(old, alike.splice(at, 1)[0]!);
    }
  }

  /** Pairs items that have a key in common, those with the highest score first. A score of 0 keeps two apart. */
  byScore<Key>(keysOf: (item: Item) => readonly Key[], scoreOf: (old: Item, fresh: Item) => number): void {
    const olds = this.singleOlds;
    const holders = new Map<Key, Item[]>();
    for (const fresh of olds.length > 0 ? this.singleNews : []) {
      for (const key of keysOf(fresh)) addTo(holders, key, fresh);
    }
    const pairs = (holders.size > 0 ? olds : []).flatMap((old) => {
      const candidates = new Set(keysOf(old).flatMap((key) => holders.get(key)?.slice(0, MOST_ALIKE) ?? []));
      return [...candidates].map((fresh) => ({ old, fresh, score: scoreOf(old, fresh) }));
    });
    for (const { old, fresh, score } of pairs.sort((a, b) => b.score - a.score)) {
      if (score > 0 && !this.newOf.has(old) && !this.oldOf.has(fresh)) this.pair(old, fresh);
    }
  }

  /** Pairs these with the items that share at least `least` of their lines, the most alike first. */
  byLikeness(
    olds: readonly Item[],
    linesOf: (item: Item) => ReadonlySet<string>,
    least: number,
    accepts = (_old: Item, _fresh: Item) => true,
  ): void {
    const news = olds.length > 0 ? this.singleNews.map((item) => ({ item, lines: linesOf(item) })) : [];
    const holders = new Map<string, typeof news>();
    for (const fresh of news) for (const line of fresh.lines) addTo(holders, line, fresh);
    const pairs = olds.flatMap((old) => {
      const lines = linesOf(old);
      const telling = [...lines].map((line) => holders.get(line) ?? []).filter(({ length }) => length <= MOST_ALIKE);
      return [...new Set(telling.flat())]
        .map((fresh) => ({ old, fresh: fresh.item, share: likeness(lines, fresh.lines) }))
        .filter(({ fresh, share }) => share >= least && accepts(old, fresh));
    });
    for (const { old, fresh } of pairs.sort((a, b) => b.share - a.share)) {
      if (!this.newOf.has(old) && !this.oldOf.has(fresh)) this.pair(old, fresh);
    }
  }
}

/** One thing as the three versions have it. */
export interface Trio<Item> {
  base?: Item;
  ours?: Item;
  theirs?: Item;
}

export type Side = 'ours' | 'theirs';

/**
 * All that either side has, in our order, or in theirs if only they have changed it. What the other side alone has
 * follows what it followed there. `pairAdded` says which additions of the two sides are one and the same.
 */
export function lineUp<Item>(
  lists: Readonly<Record<keyof Trio<Item>, readonly Item[]>>,
  pairWithBase: (pairing: Pairing<Item>, side: readonly Item[]) => void,
  pairAdded: (pairing: Pairing<Item>, withBase: Record<Side, Pairing<Item>>) => void,
): Trio<Item>[] {
  const [ours, theirs] = [lists.ours, lists.theirs].map((list) => {
    const pairing = new Pairing(lists.base, list);
    pairWithBase(pairing, list);
    return pairing;
  }) as [Pairing<Item>, Pairing<Item>];
  const added = new Pairing(ours.singleNews, theirs.singleNews);
  pairAdded(added, { ours, theirs });

  const ofTheirs = new Map<Item | undefined, Trio<Item>>();
  const ourOrder = lists.ours.map((item): Trio<Item> => {
    const base = ours.oldOf.get(item);
    const trio = { base, ours: item, theirs: base ? theirs.newOf.get(base) : added.newOf.get(item) };
    ofTheirs.set(trio.theirs, trio);
    return trio;
  });
  const theirOrder = lists.theirs.map((item) => ofTheirs.get(item) ?? { base: theirs.oldOf.get(item), theirs: item });
  const isReordered = (order: readonly Trio<Item>[], { newOf }: Pairing<Item>) => {
    const kept = lists.base.filter((item) => newOf.has(item));
    return order.filter(({ base }) => base).some(({ base }, at) => base !== kept[at]);
  };
  return isReordered(theirOrder, theirs) && !isReordered(ourOrder, ours)
    ? interleave(theirOrder, ourOrder)
    : interleave(ourOrder, theirOrder);
}

function interleave<Item>(leading: readonly Trio<Item>[], other: readonly Trio<Item>[]): Trio<Item>[] {
  const isShared = ({ ours, theirs }: Trio<Item>) => ours !== undefined && theirs !== undefined;
  let anchor: Trio<Item> | null = null;
  const followers = groupBy(other, (trio) => {
    if (!isShared(trio)) return anchor;
    anchor = trio;
    return undefined;
  });
  const all: Trio<Item>[] = [];
  let waiting = followers.get(null);
  for (const trio of [...leading, undefined]) {
    if (!trio || isShared(trio)) {
      for (const follower of waiting ?? []) all.push(follower);
      waiting = trio && followers.get(trio);
    }
    if (trio) all.push(trio);
  }
  return all;
}
