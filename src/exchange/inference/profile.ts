import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import type { SourceRecord } from '../incoming.js';
import { DateEvidence } from './dates.js';
import type { Meaning } from './names.js';
import { NumberEvidence } from './numbers.js';
import { copyOf } from './tally.js';

const SAMPLE_SIZE = 500;
const LONGEST_SAMPLED = 1000;
/** A column is no longer tested for a type once this many values, and most of them, do not fit it. */
const ENOUGH_MISFITS = 200;
/** The same for the type that the heading promises, since a sorted table may well start with its odd values. */
const ENOUGH_AGAINST_HEADING = 5000;

export function isWebAddress(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(text);
}

/** What is known of a column before its values. */
export interface Expectation {
  readonly yearsFrom: number | undefined;
  readonly isEdtf: boolean;
  readonly meaning: Meaning | undefined;
  /** The type that it gets whatever it holds, so that the test for that is never given up. */
  readonly settledType: string | undefined;
}

/** What the values of one column have shown. */
export class Profile {
  count = 0;
  /** How many records, or instances of its group, have a value. */
  holders = 0;
  repeats = false;
  pictureCount = 0;
  /** The first values. */
  readonly sample: string[] = [];
  /** Undefined once it is plain that the column holds none. */
  numbers: NumberEvidence | undefined = new NumberEvidence();
  dates: DateEvidence | undefined;
  #mayHoldPictures = true;

  constructor(private readonly expected: Expectation) {
    this.dates = new DateEvidence(expected.yearsFrom, expected.isEdtf);
  }

  add(text: string, record: SourceRecord): void {
    this.count++;
    if (this.sample.length < SAMPLE_SIZE && text.length <= LONGEST_SAMPLED) this.sample.push(copyOf(text));
    if (
      this.numbers &&
      !this.numbers.add(text, record) &&
      this.#isHopeless(this.numbers.misfitWeight, 'quantity', 'integer', 'real')
    )
      this.numbers = undefined;
    if (this.dates) {
      this.dates.add(text, record);
      // Dates among words are slow to read, and make no date column without the heading. But their order may be needed.
      const isProse = this.expected.meaning !== 'date' && this.dates.sureCount === this.dates.plain.count;
      const against = this.dates.misfits.weight + (isProse ? this.dates.wordedCount : 0);
      if (this.#isHopeless(against, 'date', 'date')) this.dates = undefined;
    }
    if (this.#mayHoldPictures) {
      if (hasPictureExtension(text) && !isWebAddress(text)) this.pictureCount++;
      this.#mayHoldPictures = !this.#isHopeless(this.count - this.pictureCount);
    }
  }

  #isHopeless(misfits: number, meaning?: Meaning, ...types: string[]): boolean {
    if (misfits < ENOUGH_MISFITS || misfits * 2 <= this.count) return false;
    if (meaning && meaning === this.expected.meaning && misfits < ENOUGH_AGAINST_HEADING) return false;
    return !types.includes(this.expected.settledType!);
  }
}
