/** Numbers from 0 up, in groups that can be joined. */
export class Partition {
  readonly #parents: Uint32Array;

  constructor(size: number) {
    this.#parents = new Uint32Array(size).map((_, item) => item);
  }

  /** The least member of an item's group. */
  leaderOf(item: number): number {
    const parents = this.#parents;
    let at = item;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]!]!;
      at = parents[at]!;
    }
    return at;
  }

  join(a: number, b: number): void {
    const leaders = [this.leaderOf(a), this.leaderOf(b)];
    this.#parents[Math.max(...leaders)] = Math.min(...leaders);
  }

  /** Those with more than one member, each ascending, in the order of their leaders. */
  groups(): number[][] {
    const groups = new Map<number, number[]>();
    for (let item = 0; item < this.#parents.length; item++) {
      const leader = this.leaderOf(item);
      if (leader === item) continue;
      if (!groups.has(leader)) groups.set(leader, [leader]);
      groups.get(leader)!.push(item);
    }
    return [...groups.values()].sort((a, b) => a[0]! - b[0]!);
  }
}
