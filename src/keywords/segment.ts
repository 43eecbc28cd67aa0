import { firstWhere } from '../base/number-list.js';
import { RecordSet } from '../reading/record-set.js';
import { visitLoading } from '../reading/storage.js';
import type { NumberArray, PagedArray, TableFile } from '../reading/table-file.js';
import type { Attribute } from '../schema/schema.js';
import { Column } from './column.js';
import { Dictionary, type WordPattern } from './dictionary.js';
import { type SegmentMeta, slotsFor } from './layout.js';

type RecordVisitor = (records: NumberArray, from: number, to: number) => void;

function visitInMemory(values: ArrayLike<number>, starts: NumberArray, postings: NumberArray, visit: RecordVisitor) {
  for (let at = 0; at < values.length; at++) visit(postings, starts[values[at]!]!, starts[values[at]! + 1]!);
}

/** Gives the values that it leaves: those with so many records that they may have a ready set. */
function markShortLists(values: ArrayLike<number>, starts: NumberArray, postings: NumberArray, bits: Int32Array) {
  const left: number[] = [];
  for (let index = 0; index < values.length; index++) {
    const from = starts[values[index]!]!;
    const to = starts[values[index]! + 1]!;
    if (to - from > bits.length) left.push(values[index]!);
    else for (let at = from; at < to; at++) bits[postings[at]! >>> 5]! |= 1 << postings[at]!;
  }
  return left;
}

/**
 * The index of some records, which never changes once written. It has two levels: a word leads to the
 * distinct values that hold it, and a value to its records. Catalogs repeat their values a great deal,
 * so each is split into words only once.
 */
export class Segment {
  readonly size: number;
  readonly #columns: Column[] = [];
  #dictionary: Dictionary | undefined;
  #memos = new Map<string, unknown>();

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

  /** Something worked out from its content, kept for as long as snapshots go on having this segment. */
  memo<Value>(key: string, make: () => Value): Value {
    if (!this.#memos.has(key)) this.#memos.set(key, make());
    return this.#memos.get(key) as Value;
  }

  /** Takes over the memos of the same segment in an earlier snapshot. */
  inheritMemos(earlier: readonly Segment[]): void {
    const same = earlier.find(({ name }) => name === this.name);
    if (same) this.#memos = same.#memos;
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

  /** Visits the records of each of these values, as a stretch of a list. */
  visitRecords(values: ArrayLike<number>, visit: RecordVisitor): void {
    const [starts, postings] = [this.file.array('postingStart'), this.file.array('postings')];
    if (starts.whole && postings.whole) visitInMemory(values, starts.whole, postings.whole, visit);
    else {
      visitLoading(values.length, (at) => {
        const [from, to] = [starts.at(values[at]!), starts.at(values[at]! + 1)];
        visit(postings.slice(from, to), 0, to - from);
      });
    }
  }

  /** Adds the records that hold any of these values to a set over this segment. */
  markRecords(values: ArrayLike<number>, result: RecordSet): void {
    const [starts, postings] = [this.file.array('postingStart'), this.file.array('postings')];
    const left =
      starts.whole && postings.whole ? markShortLists(values, starts.whole, postings.whole, result.bits) : values;
    visitLoading(left.length, (at) => {
      const [from, to] = [starts.at(left[at]!), starts.at(left[at]! + 1)];
      const dense = to - from > result.bits.length ? this.file.meta.dense.values.indexOf(left[at]!) : -1;
      if (dense >= 0) result.unite(this.#denseSet(dense));
      else result.addAll(postings.slice(from, to));
    });
  }

  /**
   * Only with `directWords`. For each run of a pattern's words, visits the records that use them in any attribute, once
   * a use, with the records' lengths in words. They lie side by side, where the way by the values is scattered.
   */
  visitDirect(pattern: WordPattern, visit: (records: NumberArray, lengths: () => NumberArray) => void): void {
    const starts = this.file.array('directStart');
    const runs = this.dictionary.find(pattern);
    visitLoading(runs.length, (at) => {
      const [from, to] = [starts.at(runs[at]![0]), starts.at(runs[at]![1])];
      visit(this.file.array('directRecords').slice(from, to), () => this.file.array('directLengths').slice(from, to));
    });
  }

  /** Whether a pattern is one word that many of the records have. Nothing is read to tell. */
  isCommon(pattern: WordPattern): boolean {
    return this.#placeAmongCommon(pattern) >= 0;
  }

  #placeAmongCommon({ word }: WordPattern): number {
    return word === undefined ? -1 : this.file.meta.dense.spellings.indexOf(word);
  }

  /** Adds the records that hold one of a pattern's words in any attribute. */
  markWords(pattern: WordPattern, result: RecordSet): void {
    const { values, words } = this.file.meta.dense;
    const common = this.#placeAmongCommon(pattern);
    if (common >= 0) {
      result.unite(this.#denseSet(values.length + common));
      return;
    }
    if (this.file.meta.directWords !== undefined) {
      this.visitDirect(pattern, (records) => result.addAll(records));
      return;
    }
    for (const [first, last] of this.dictionary.find(pattern)) {
      let from = first;
      for (
        let at = firstWhere(0, words.length, (at) => words[at]! >= first);
        at < words.length && words[at]! < last;
        at++
      ) {
        result.unite(this.#denseSet(values.length + at));
        if (from < words[at]!) this.markRecords(this.dictionary.valuesOf([from, words[at]!]), result);
        from = words[at]! + 1;
      }
      if (from < last) this.markRecords(this.dictionary.valuesOf([from, last]), result);
    }
  }

  #denseSet(place: number): RecordSet {
    const width = slotsFor(this.size) / 32;
    return new RecordSet(this.file.array<Int32Array>('denseBits').slice(place * width, (place + 1) * width));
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
