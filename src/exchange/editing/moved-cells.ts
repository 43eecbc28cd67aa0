import type { Place } from '../incoming.js';

/** The hashes of what a cell held at the export, and of what it holds. */
export interface ComparedCell {
  readonly heading: string;
  readonly was: string;
  readonly is: string;
}

export interface MovedColumn {
  readonly heading: string;
  /** Of its first edited cell. */
  readonly place: Place;
  /** How many edited cells hold a value that another edited cell has lost. */
  readonly count: number;
  /** Whether that is more than a swap on purpose or a few turned flags would explain. */
  readonly isTelling: boolean;
}

/** So many different values seldom change places by chance. Of fewer, such as yes and no, it takes many cells. */
const TELLING = { values: 3, cells: 10 };

/** Finds the columns that were sorted or shifted without the rest of their rows. Each cell would pass for an edit. */
export class MovedCells {
  readonly #columns = new Map<string, { place: Place; lost: Map<string, number>; gained: Map<string, number> }>();

  add(place: Place, cells: readonly ComparedCell[]): void {
    for (const { heading, was, is } of cells) {
      if (was === is) continue;
      if (!this.#columns.has(heading)) this.#columns.set(heading, { place, lost: new Map(), gained: new Map() });
      const { lost, gained } = this.#columns.get(heading)!;
      lost.set(was, (lost.get(was) ?? 0) + 1);
      gained.set(is, (gained.get(is) ?? 0) + 1);
    }
  }

  *columns(): Generator<MovedColumn> {
    for (const [heading, { place, lost, gained }] of this.#columns) {
      let [edited, count, values] = [0, 0, 0];
      for (const [value, cells] of gained) {
        edited += cells;
        count += Math.min(cells, lost.get(value) ?? 0);
        if (lost.has(value)) values++;
      }
      if (values < 2 || count * 2 < edited) continue;
      const isTelling = values >= TELLING.values || (count === edited && count >= TELLING.cells);
      yield { heading, place, count, isTelling };
    }
  }
}
