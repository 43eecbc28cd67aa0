import { counted, quoted } from '../../base/text.js';
import { placeOf, type SourceRecord } from '../incoming.js';

/** A text to keep for long. A cell itself is a slice, which keeps the whole piece of the file that it was cut from. */
export function copyOf(text: string): string {
  return text.length <= 12 ? text : Buffer.from(text).toString();
}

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
