import { counted, quoted } from '../../base/text.js';
import { type Entry, placeOf } from '../incoming.js';

/** Counts the values of one kind, and remembers the first. */
export class Tally {
  count = 0;
  example = '';
  #place = '';

  add(text: string, entry: Entry): void {
    if (this.count++ === 0) [this.example, this.#place] = [text, placeOf(entry)];
  }

  /** `"n/a" (a.csv:12) and 2 others`. */
  toString(): string {
    return `${quoted(this.example)} (${this.#place})${this.count > 1 ? ` and ${counted(this.count - 1, 'other')}` : ''}`;
  }
}
