import { counted, quoted } from '../../base/text.js';
import { placeOf, type SourceRecord } from '../incoming.js';

/** Counts the values of one kind, and remembers the first. */
export class Tally {
  count = 0;
  example = '';
  #place = '';

  add(text: string, record: SourceRecord): void {
    if (this.count++ === 0) [this.example, this.#place] = [text, placeOf(record)];
  }

  /** `"n/a" (a.csv:12) and 2 others`. */
  toString(): string {
    return `${quoted(this.example)} (${this.#place})${this.count > 1 ? ` and ${counted(this.count - 1, 'other')}` : ''}`;
  }
}
