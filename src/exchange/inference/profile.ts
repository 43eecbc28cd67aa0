import { hasPictureExtension } from '../../pictures/decode/extensions.js';
import type { SourceRecord } from '../incoming.js';
import { DateEvidence } from './dates.js';
import { NumberEvidence } from './numbers.js';

const SAMPLE_SIZE = 500;
const LONGEST_SAMPLED = 1000;
/** A column is no longer tested for a type once this many values, and most of them, do not fit it. */
const ENOUGH_MISFITS = 200;

export function isWebAddress(text: string): boolean {
  return /^[a-z][a-z\d+.-]+:\/\//i.test(text);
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

  /** `settledType`: the type that the column gets whatever it holds, so that the test for that is never given up. */
  constructor(
    yearsFrom: number | undefined,
    private readonly settledType?: string,
  ) {
    this.dates = new DateEvidence(yearsFrom);
  }

  add(text: string, record: SourceRecord): void {
    this.count++;
    // A copy, since a slice would keep the whole piece of the file that it was cut from.
    if (this.sample.length < SAMPLE_SIZE && text.length <= LONGEST_SAMPLED)
      this.sample.push(Buffer.from(text).toString());
    if (
      this.numbers &&
      !this.numbers.add(text, record) &&
      this.#isHopeless(this.numbers.misfitCount, 'integer', 'real')
    )
      this.numbers = undefined;
    if (this.dates) {
      this.dates.add(text, record);
      if (this.#isHopeless(this.dates.misfits.count, 'date')) this.dates = undefined;
    }
    if (this.#mayHoldPictures) {
      if (hasPictureExtension(text) && !isWebAddress(text)) this.pictureCount++;
      this.#mayHoldPictures = !this.#isHopeless(this.count - this.pictureCount);
    }
  }

  #isHopeless(misfits: number, ...types: string[]): boolean {
    return misfits >= ENOUGH_MISFITS && misfits * 2 > this.count && !types.includes(this.settledType!);
  }
}

/** The separator that the sampled cells seem to hold lists by. `isExpected`: the heading says that they do. */
export function listSeparator({ sample }: Profile, isExpected: boolean): string | undefined {
  return ['||', '|', '^^', ';', ...(isExpected ? [','] : [])].find((separator) => {
    // The ; of &nbsp; parts nothing.
    const isList = (cell: string) =>
      cell
        .replace(/&#?\w+;/g, '')
        .slice(0, -1)
        .includes(separator);
    const lists = [...new Set(sample)].filter(isList);
    const items = lists.flatMap((cell) => cell.split(separator).flatMap((item) => item.trim() || []));
    if (items.length === 0) return false;
    if (!';,'.includes(separator) || items.every(hasPictureExtension)) return true;
    // Prose has semicolons too, but between longer parts, which do not come again.
    const share = sample.filter(isList).length / sample.length;
    const words = items.reduce((sum, item) => sum + item.split(' ').length, 0) / items.length;
    const recurs = new Set(items).size < items.length * 0.8;
    return share >= (isExpected ? 0.02 : 0.1) && words <= 4 && (isExpected || recurs || words <= 2.5);
  });
}
