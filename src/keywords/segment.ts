import type { Attribute } from '../schema/schema.js';
import type { RecordSet } from '../store/record-set.js';
import type { NumberArray, PagedArray, TableFile } from '../store/table-file.js';
import { Column } from './column.js';
import { Dictionary } from './dictionary.js';
import type { SegmentMeta } from './layout.js';

/**
 * The index of some records, which never changes once written. It has two levels: a word leads to the
 * distinct values that hold it, and a value to its records. Catalogs repeat their values a great deal,
 * so each is split into words only once.
 */
export class Segment {
  readonly size: number;
  readonly #columns: Column[] = [];
  #dictionary: Dictionary | undefined;

  constructor(
    /** The content behind a name never changes, so what is derived from a segment can be kept under its name. */
    readonly name: string,
    readonly firstSlot: number,
    readonly file: TableFile<SegmentMeta>,
  ) {
    this.size = file.meta.size;
  }

  get dictionary(): Dictionary {
    this.#dictionary ??= new Dictionary(this.file);
    return this.#dictionary;
  }

  column(attribute: Attribute): Column {
    const { index } = attribute;
    this.#columns[index] ??= new Column(attribute, this.file, this.file.meta.columns[index]!);
    return this.#columns[index];
  }

  /** One number an entry. */
  perRecord(what: 'Start' | 'Length' | 'Number' | 'Flags' | 'Words'): PagedArray {
    return this.file.array(`record${what}`);
  }

  /** The records that hold a value, numbered among all of the segment's; twice if they hold it twice. */
  recordsOf(value: number): NumberArray {
    const starts = this.file.array('postingStart');
    return this.file.array('postings').slice(starts.at(value), starts.at(value + 1));
  }

  recordCount(value: number): number {
    const starts = this.file.array('postingStart');
    return starts.at(value + 1) - starts.at(value);
  }

  /** Adds the records that hold any of these values to a set over this segment. */
  markRecords(values: ArrayLike<number>, { bits }: RecordSet): void {
    const starts = this.file.array('postingStart');
    const postings = this.file.array('postings');
    for (let i = 0; i < values.length; i++) {
      const from = starts.at(values[i]!);
      const to = starts.at(values[i]! + 1);
      const records = postings.load(from, to);
      for (let at = from; at < to; at++) bits[records[at]! >>> 5]! |= 1 << records[at]!;
    }
  }

  /** Those of the values that belong to one of the attributes. */
  valuesIn(attributes: readonly Attribute[], values: ArrayLike<number>): number[] {
    const bounds: number[] = [];
    for (const { index } of attributes) {
      const { firstValue, valueCount } = this.file.meta.columns[index]!;
      if (bounds.at(-1) === firstValue) bounds[bounds.length - 1] = firstValue + valueCount;
      else bounds.push(firstValue, firstValue + valueCount);
    }
    const kept: number[] = [];
    for (let bound = 0; bound < bounds.length; bound += 2) {
      const from = bounds[bound]!;
      const to = bounds[bound + 1]!;
      for (let i = 0; i < values.length; i++) if (values[i]! >= from && values[i]! < to) kept.push(values[i]!);
    }
    return kept;
  }
}
