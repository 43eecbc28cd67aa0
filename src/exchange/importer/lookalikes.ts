import { addTo } from '../../base/group-by.js';

/** A mark that more records than this have tells none of them from the others. */
const MOST_ALIKE = 200;

export interface Lookalike {
  readonly id: number;
  /** How many of the marks that were asked for it has. */
  readonly shared: number;
  readonly marks: ReadonlySet<string>;
}

export function sharedCount(marks: Iterable<string>, others: ReadonlySet<string>): number {
  let count = 0;
  for (const mark of marks) if (others.has(mark)) count++;
  return count;
}

/** Finds the records that have most in common with a row. A mark is any text that stands for one of their values. */
export class Lookalikes {
  readonly #marks = new Map<number, ReadonlySet<string>>();
  readonly #holders = new Map<string, number[]>();

  add(id: number, marks: ReadonlySet<string>): void {
    this.#marks.set(id, marks);
    for (const mark of marks) addTo(this.#holders, mark, id);
  }

  /** The most alike first. */
  find(marks: ReadonlySet<string>): Lookalike[] {
    const lists = [...marks].flatMap((mark) => (this.#holders.has(mark) ? [this.#holders.get(mark)!] : []));
    const telling = lists.sort((a, b) => a.length - b.length).filter(({ length }, at) => !at || length <= MOST_ALIKE);
    return [...new Set(telling.flat())]
      .map((id) => ({ id, marks: this.#marks.get(id)!, shared: sharedCount(marks, this.#marks.get(id)!) }))
      .sort((a, b) => b.shared - a.shared);
  }
}
