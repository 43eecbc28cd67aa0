import { KEY_BYTES } from '../features/fingerprint.js';
import type { TimeSlice } from '../time-slice.js';
import { FAR, KeyBlocks, wholeBlocks } from './key-blocks.js';
import { turnedKeyOrder } from './keys.js';
import { Least } from './least.js';
import { TURNS, turnBetween } from './turns.js';

/** A key is compared with about this many others, or with those of `LEAST_VISITS` clusters if that is more. */
const COMPARISONS = 3000;
const LEAST_VISITS = 14;
const TRAINING_ROUNDS = 2;
const TRAINING_KEYS_A_CLUSTER = 12;

/** A place is a cluster times `TURNS`, plus the turn that brings a key near its centre. */
const clusterOf = (place: number) => Math.floor(place / TURNS);

/**
 * Keys sorted into clusters, each key turned so as to be nearest to its centre. A search looks into
 * the few clusters whose centres are nearest, so its cost grows with the square root of the number of keys.
 */
export class Clusters {
  readonly #count: number;
  readonly #centres: KeyBlocks;
  readonly #members: KeyBlocks;
  readonly #nearest: Least;
  /** For each key, its nearest places, the first being its own. */
  readonly #places: Uint32Array;
  readonly #firstRows: Uint32Array;
  readonly #sizes: Uint32Array;
  readonly #keyOfRow: Uint32Array;

  constructor(private readonly keys: readonly Uint8Array[]) {
    this.#count = Math.ceil(Math.sqrt(keys.length));
    const visits = Math.max(LEAST_VISITS, Math.ceil(COMPARISONS / this.#count));
    this.#nearest = new Least(Math.min(visits, TURNS * this.#count));
    this.#places = new Uint32Array(keys.length * this.#nearest.items.length);
    this.#centres = new KeyBlocks(this.#count);
    this.#firstRows = new Uint32Array(this.#count + 1);
    this.#sizes = new Uint32Array(this.#count);
    this.#keyOfRow = new Uint32Array(keys.length + wholeBlocks(1) * this.#count);
    this.#members = new KeyBlocks(this.#keyOfRow.length);
  }

  async build(slice: TimeSlice): Promise<void> {
    await this.#chooseCentres(slice);
    for (const [at, key] of this.keys.entries()) {
      const places = this.#placesNear(key);
      this.#places.set(places, at * places.length);
      this.#sizes[clusterOf(places[0]!)]!++;
      if (slice.isOver) await slice.yield();
    }
    for (const [at, size] of this.#sizes.entries()) this.#firstRows[at + 1] = this.#firstRows[at]! + wholeBlocks(size);
    const nextRows = this.#firstRows.slice();
    for (const [at, key] of this.keys.entries()) {
      const place = this.#placeOf(at, 0);
      const row = nextRows[clusterOf(place)]!++;
      this.#keyOfRow[row] = at;
      this.#members.set(row, key, place % TURNS);
    }
  }

  /** Adds the wanted keys that are near one to `nearest`, each as its number times `TURNS` plus the turn that leads to it. */
  search(key: number, nearest: Least, isWanted: (other: number) => boolean): void {
    const { found } = this.#members;
    for (let visit = 0; visit < this.#nearest.items.length; visit++) {
      const place = this.#placeOf(key, visit);
      const first = this.#firstRows[clusterOf(place)]!;
      const count = this.#members.search(
        this.keys[key]!,
        place % TURNS,
        first,
        this.#sizes[clusterOf(place)]!,
        nearest.bar,
      );
      for (let at = 0; at < count; at++) {
        const distance = found[at]! & (FAR - 1);
        if (distance >= nearest.bar) continue;
        const other = this.#keyOfRow[first + (found[at]! >>> 8)]!;
        if (isWanted(other))
          nearest.add(other * TURNS + turnBetween(place % TURNS, this.#placeOf(other, 0) % TURNS), distance);
      }
    }
  }

  #placeOf(key: number, rank: number): number {
    return this.#places[key * this.#nearest.items.length + rank]!;
  }

  /** The places nearest to a key. If too few are near, the first cluster's fill the list, so that outliers all meet there. */
  #placesNear(key: Uint8Array): Uint32Array {
    const nearest = this.#nearest;
    const { found } = this.#centres;
    nearest.restart(FAR);
    for (let turn = 0; turn < TURNS; turn++) {
      const count = this.#centres.search(key, turn, 0, this.#count, nearest.bar);
      for (let at = 0; at < count; at++) {
        const distance = found[at]! & (FAR - 1);
        if (distance < nearest.bar) nearest.add((found[at]! >>> 8) * TURNS + turn, distance);
      }
    }
    for (let at = nearest.count; at < nearest.items.length; at++) nearest.items[at] = (at - nearest.count) % TURNS;
    return nearest.items;
  }

  /** A few rounds of k-means, which even out the sizes of the clusters. */
  async #chooseCentres(slice: TimeSlice): Promise<void> {
    let centres = spreadOver(this.keys, this.#count);
    for (let round = 0; ; round++) {
      for (const [row, centre] of centres.entries()) this.#centres.set(row, centre, 0);
      if (round === TRAINING_ROUNDS) return;
      const clusters = centres.map((centre) => ({ size: 1, totals: Uint32Array.from(centre) }));
      for (const key of spreadOver(this.keys, TRAINING_KEYS_A_CLUSTER * this.#count)) {
        const place = this.#placesNear(key)[0]!;
        const cluster = clusters[clusterOf(place)]!;
        const order = turnedKeyOrder(place % TURNS);
        for (let at = 0; at < KEY_BYTES; at++) cluster.totals[at]! += key[order[at]!]!;
        cluster.size++;
        if (slice.isOver) await slice.yield();
      }
      centres = clusters.map(({ size, totals }) => Uint8Array.from(totals, (total) => Math.round(total / size)));
    }
  }
}

function spreadOver<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(most, items.length);
  return Array.from({ length: count }, (_, at) => items[Math.floor((at * items.length) / count)]!);
}
