/**
 * Record numbers in an order, with distances if they came from a picture query. The results of combining
 * two are ordered as a query's are: by distance, then by number.
 *
 * @example
 * const seas = await paintings.keys('sea');
 * const calm = seas.exclude(await paintings.keys('storm'));
 * for await (const hit of paintings.read(calm)) console.log(hit.record.Title);
 */
export class KeyList implements Iterable<number> {
  readonly #ids: Uint32Array;
  readonly #distances: Float32Array | undefined;
  #places: Map<number, number> | undefined;

  /** @internal */
  constructor(ids: Uint32Array, distances?: Float32Array) {
    this.#ids = ids;
    this.#distances = distances;
  }

  /** A key list of these record numbers, in this order, each once. */
  static of(ids: Iterable<number>): KeyList {
    return new KeyList(Uint32Array.from([...new Set(ids)].filter((id) => id === id >>> 0)));
  }

  get size(): number {
    return this.#ids.length;
  }

  [Symbol.iterator](): Iterator<number> {
    return this.#ids.values();
  }

  toArray(): number[] {
    return Array.from(this.#ids);
  }

  has(id: number): boolean {
    return this.#placeOf(id) !== undefined;
  }

  /** Undefined for a record that is not in the list, and in a list that is not ranked. */
  distance(id: number): number | undefined {
    const distance = this.#distances?.[this.#placeOf(id) ?? -1];
    return distance === Number.POSITIVE_INFINITY ? undefined : distance;
  }

  /** The records in either, at the lesser distance. */
  union(other: KeyList): KeyList {
    const ids = [...this, ...other.toArray().filter((id) => !this.has(id))];
    return KeyList.#ordered(ids, this.#distances ?? other.#distances, (id) =>
      Math.min(this.#rank(id), other.#rank(id)),
    );
  }

  /** The records in both, at the sum of their distances. */
  intersect(other: KeyList): KeyList {
    const ids = this.toArray().filter((id) => other.has(id));
    return KeyList.#ordered(ids, this.#distances ?? other.#distances, (id) => this.#rank(id) + other.#rank(id));
  }

  /** The records that are not in the other, at their distances here. */
  exclude(other: KeyList): KeyList {
    const ids = this.toArray().filter((id) => !other.has(id));
    return KeyList.#ordered(ids, this.#distances, (id) => this.#rank(id));
  }

  #placeOf(id: number): number | undefined {
    this.#places ??= new Map(Array.from(this.#ids, (id, place) => [id, place]));
    return this.#places.get(id);
  }

  /** Words count 0, and what is not in the list is infinitely far. */
  #rank(id: number): number {
    const place = this.#placeOf(id);
    return place === undefined ? Number.POSITIVE_INFINITY : (this.#distances?.[place] ?? 0);
  }

  static #ordered(ids: number[], ranked: unknown, distanceOf: (id: number) => number): KeyList {
    if (!ranked) return new KeyList(Uint32Array.from(ids).sort());
    const hits = ids.map((id) => ({ id, distance: Math.fround(distanceOf(id)) }));
    hits.sort((a, b) => a.distance - b.distance || a.id - b.id);
    return new KeyList(
      Uint32Array.from(hits, ({ id }) => id),
      Float32Array.from(hits, ({ distance }) => distance),
    );
  }
}
