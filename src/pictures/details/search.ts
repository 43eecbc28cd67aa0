import type { Picture } from '../features/feature.js';
import type { PictureIndex } from '../picture-index.js';
import type { PicturePlace } from '../picture-match.js';
import { placeAt, type Scope, type Selection, slotAt } from '../selection.js';
import type { Key } from '../tables/key-index.js';
import { agreeingGroups } from './agreement.js';
import { Aligner } from './align.js';
import { check, type Sighting } from './check.js';
import { KEYPOINTS } from './feature.js';
import { type ExampleKeypoints, keypointsOfExample } from './find-keypoints.js';
import { decodeKeypoints } from './keypoints.js';
import type { Pair } from './pairs.js';
import { WordIndex } from './word-index.js';

/** The share of the machine's memory, and the bytes, that the postings may keep at most. */
const MOST_KEPT = { share: 1 / 8, bytes: 2 ** 30 };

const wordIndexes = new WeakMap<PictureIndex, WordIndex>();

export function wordIndexOf(index: PictureIndex): WordIndex {
  const { tables, reporter, tools } = index;
  const memory = Math.min(MOST_KEPT.bytes, tools.memoryBytes * MOST_KEPT.share);
  const words = wordIndexes.get(index) ?? new WordIndex(tables.cache, tables.vectors(KEYPOINTS), reporter, memory);
  wordIndexes.set(index, words);
  return words;
}

/** One detail, looked for among the pictures of a relation. Whether a picture holds it depends on no other picture. */
export class DetailSearch {
  readonly #example: ExampleKeypoints;
  readonly #aligner: Aligner;
  /** The pictures that have been checked. */
  readonly #sightings = new Map<Key, Sighting | undefined>();

  constructor(
    private readonly index: PictureIndex,
    example: Picture,
  ) {
    this.#example = keypointsOfExample(example);
    this.#aligner = new Aligner(this.#example);
  }

  get keypoints(): number {
    return this.#example.count;
  }

  /** By slot, the best picture of each record that passes the loose check. It analyses what is not yet known. */
  among(scope: Scope): Promise<Map<number, PicturePlace & Sighting>> {
    return this.index.use(scope, [KEYPOINTS], (selections, leftOut) => {
      this.index.noteLeftOut(leftOut);
      const shortlist = selections.length > 0 ? this.#shortlist() : new Map();
      const found = new Map<number, PicturePlace & Sighting>();
      for (const selection of selections) this.#addSightings(selection, shortlist, found);
      return found;
    });
  }

  #shortlist(): Map<Key, Pair[][]> {
    const words = wordIndexOf(this.index);
    const shortlist = new Map<Key, Pair[][]>();
    words.update();
    words.search(this.#example, (key, leads) => {
      const groups = agreeingGroups(leads, this.#aligner.spots);
      if (groups.length > 0) shortlist.set(key, groups);
    });
    return shortlist;
  }

  #addSightings(
    selection: Selection,
    shortlist: ReadonlyMap<Key, Pair[][]>,
    found: Map<number, PicturePlace & Sighting>,
  ): void {
    const { keys } = selection.links;
    for (const entry of selection.entries) {
      const key = keys[entry]!;
      const groups = shortlist.get(key);
      if (!groups) continue;
      if (!this.#sightings.has(key)) {
        const picture = decodeKeypoints(this.index.tables.vectors(KEYPOINTS).get(key)!);
        this.#sightings.set(key, check(picture, groups, this.#aligner, this.#example.greys));
      }
      const [sighting, slot] = [this.#sightings.get(key), slotAt(selection, entry)];
      if (sighting && sighting.distance < (found.get(slot)?.distance ?? Infinity)) {
        found.set(slot, { ...placeAt(selection, entry), ...sighting });
      }
    }
  }
}
