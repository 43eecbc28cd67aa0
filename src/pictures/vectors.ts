import { Kernel } from './kernel/kernel.js';
import type { Blend, KnownFeature } from './known-features.js';
import { compare, factorOf, likenessTo } from './measure.js';
import type { Selection } from './selection.js';
import type { Key } from './tables/key-index.js';
import type { PictureTables } from './tables/picture-tables.js';

/** The vector of a picture that `PictureIndex.use` has handed out. Quick for entries that are taken in order. */
export function vectorAt(
  tables: PictureTables,
  feature: KnownFeature,
  selection: Selection,
  entry: number,
): Uint8Array {
  const table = tables.vectors(feature);
  const { chunks, links } = selection.links.column(table);
  const link = links[entry]!;
  return table.chunk(chunks[(link >>> 16) - 1]!)!.row(link & 0xffff);
}

/** The vectors of some analysed pictures, side by side in memory, to compare each with all. */
export class PictureSet {
  readonly #kernel = new Kernel();
  readonly #parts: { feature: KnownFeature; weight: number; address: number; width: number }[];
  readonly #all: Uint8Array;
  readonly #results: Float32Array;

  constructor(
    tables: PictureTables,
    blend: Blend,
    readonly keys: readonly Key[],
  ) {
    this.#all = new Uint8Array(keys.length).fill(1);
    this.#results = new Float32Array(keys.length);
    this.#parts = [...blend].map(([feature, weight]) => {
      const table = tables.vectors(feature);
      const width = Math.max(0, ...table.chunks.map((chunk) => chunk.width));
      const address = this.#kernel.allocate(keys.length * width);
      const vectors = this.#kernel.view(address, keys.length * width);
      for (const [at, key] of keys.entries()) {
        const { chunk, row } = table.find(key)!;
        vectors.set(chunk.row(row), at * width);
      }
      return { feature, weight, address, width };
    });
  }

  /** From one of the pictures to each, exactly as a query measures it. */
  distancesFrom(picture: number): Float32Array {
    const results = this.#results;
    const sums = new Float32Array(results.length);
    for (const { feature, weight, address, width } of this.#parts) {
      const vectors = this.#kernel.view(address, results.length * width);
      const measure = likenessTo(vectors.slice(picture * width, (picture + 1) * width), feature, weight);
      compare(this.#kernel, measure, vectors, this.#all, results);
      const factor = factorOf(measure);
      for (let at = 0; at < sums.length; at++) sums[at]! += factor * results[at]!;
    }
    return sums;
  }
}

/** Each content once. */
export function distinctKeys(selections: readonly Selection[]): Key[] {
  const keys = new Set<Key>();
  for (const { links, entries } of selections) for (const entry of entries) keys.add(links.keys[entry]!);
  return [...keys];
}
