import { once } from '../base/once.js';
import type { NumberArray, PagedArray, TableFile } from '../reading/table-file.js';
import { decodeText } from '../records/encoding.js';
import type { Attribute } from '../schema/schema.js';
import type { ColumnPlace } from './layout.js';

/** How many occurrences are read at a time, where they are not kept. */
const STRETCH = 1 << 15;
const scratches = once(() => [new ArrayBuffer(STRETCH * 5), new ArrayBuffer(STRETCH * 5)]);

interface Texts {
  readonly starts: NumberArray;
  readonly bytes: Uint8Array;
}

/**
 * One attribute's values in one segment. Distinct values are numbered from 0 in the order first met.
 * `records`, `values` and `owners` have one entry an occurrence, in the order of the text.
 */
export class Column {
  readonly valueCount: number;
  /** Adding it to a value's number gives its number among all of the segment's values. */
  readonly firstValue: number;
  /** For a group, the number of its instances. */
  readonly occurrenceCount: number;
  readonly #starts: PagedArray;
  readonly #text: PagedArray<Uint8Array>;
  #wasVisited = false;
  #texts: Texts | undefined;
  readonly #read: Record<string, NumberArray> = {};

  constructor(
    readonly attribute: Attribute,
    private readonly file: TableFile<unknown>,
    private readonly place: ColumnPlace,
  ) {
    this.#starts = file.array('valueStart');
    this.#text = file.array('valueText');
    this.valueCount = place.valueCount;
    this.firstValue = place.firstValue;
    this.occurrenceCount = place.occurrenceCount;
  }

  text(value: number): string {
    return decodeText(this.bytes(value));
  }

  bytes(value: number): Uint8Array {
    if (!this.#texts) return readBytes(this.#starts, this.#text, this.firstValue + value);
    const { starts, bytes } = this.#texts;
    return bytes.subarray(starts[value]! - starts[0]!, starts[value + 1]! - starts[0]!);
  }

  /** All its distinct values' bytes, end to end. `starts` has one more entry, and counts from `starts[0]`. */
  texts(): Texts {
    if (this.#texts) return this.#texts;
    const starts = this.#starts.slice(this.firstValue, this.firstValue + this.valueCount + 1);
    this.#texts = { starts, bytes: this.#text.slice(starts[0]!, starts[this.valueCount]!) };
    return this.#texts;
  }

  /** The record of each occurrence, counted from the segment's first. */
  records(): NumberArray {
    return this.#occurrences('occurrenceRecord', this.place.firstOccurrence);
  }

  values(): NumberArray {
    return this.#occurrences('occurrenceValue', this.place.firstOccurrence);
  }

  /** Visits `records` and `values` in order. They are kept only from the second time on: a command needs them once. */
  visitOccurrences(visit: (records: NumberArray, values: NumberArray) => void): void {
    const isFirst = !this.#wasVisited;
    this.#wasVisited = true;
    if (!isFirst || this.occurrenceCount <= STRETCH) {
      visit(this.records(), this.values());
      return;
    }
    const end = this.place.firstOccurrence + this.occurrenceCount;
    for (let from = this.place.firstOccurrence; from < end; from += STRETCH) {
      const peek = (name: string, at: number) =>
        this.file.array(name).peek(from, Math.min(end, from + STRETCH), scratches()[at]!);
      visit(peek('occurrenceRecord', 0), peek('occurrenceValue', 1));
    }
  }

  /** Which instance of the parent group each occurrence lies in; at the top level, which record. */
  owners(): NumberArray {
    const stored = this.attribute.parent !== undefined || this.attribute.type === 'group';
    return stored ? this.#occurrences('owners', this.place.firstOwner) : this.records();
  }

  /**
   * For a number or a date: the low and the high end of each distinct value in turn, NaN where it has none.
   * Of a value with several dates, this is the earliest.
   */
  intervals(): Float64Array {
    const { firstInterval } = this.place;
    return this.file.array<Float64Array>('intervals').slice(firstInterval, firstInterval + this.valueCount * 2);
  }

  /** The other dates of such values, in threes: the value's number, the low end and the high end. */
  furtherIntervals(): Float64Array {
    const start = this.place.firstInterval + this.valueCount * 2;
    const { furtherCount } = this.place;
    if (furtherCount === 0) return new Float64Array();
    return this.file.array<Float64Array>('intervals').slice(start, start + furtherCount * 3);
  }

  #occurrences(name: string, first: number): NumberArray {
    this.#read[name] ??= this.file.array(name).slice(first, first + this.occurrenceCount);
    return this.#read[name];
  }
}

/** One of the texts that are stored end to end in an array of bytes. */
export function readBytes(starts: PagedArray, text: PagedArray<Uint8Array>, index: number): Uint8Array {
  return text.slice(starts.at(index), starts.at(index + 1));
}
