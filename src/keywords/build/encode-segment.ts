import { joinBytes } from '../../base/bytes.js';
import type { NumberArray } from '../../reading/table-file.js';
import { type ColumnPlace, FAULTY, type SegmentMeta } from '../layout.js';
import type { CollectedColumn } from './collected-column.js';
import type { Collector } from './collector.js';
import { denseSets } from './dense-sets.js';
import { narrowArray, narrowed, type WholeArray } from './narrow.js';

/** Where each column's share of the arrays begins, and how long they are. */
function layOut(collected: readonly CollectedColumn[]) {
  const total = { values: 0, occurrences: 0, intervals: 0, owners: 0 };
  const columns = collected.map(({ distinct, values, intervals, further, owners }): ColumnPlace => {
    const place = {
      firstValue: total.values,
      valueCount: distinct.count,
      firstOccurrence: total.occurrences,
      occurrenceCount: Math.max(values.length, owners.length),
      firstInterval: total.intervals,
      furtherCount: further.length / 3,
      firstOwner: total.owners,
    };
    total.values += distinct.count;
    total.occurrences += values.length;
    total.intervals += intervals.length + further.length;
    total.owners += owners.length;
    return place;
  });
  return { columns, total };
}

/** Places the records of each distinct value, by a counting sort of the occurrences. `starts[0]` is given. */
function placePostings(column: CollectedColumn, starts: Uint32Array, postings: WholeArray): void {
  const values = column.values.toArray();
  const records = column.records.values;
  const next = new Uint32Array(column.distinct.count);
  for (let i = 0; i < values.length; i++) next[values[i]!]!++;
  for (let value = 0; value < next.length; value++) {
    starts[value + 1] = starts[value]! + next[value]!;
    next[value] = starts[value]!;
  }
  for (let i = 0; i < values.length; i++) postings[next[values[i]!]!++] = records[i]!;
}

/** Places where the text of each distinct value ends. `starts[0]` is given. */
function placeTexts({ distinct }: CollectedColumn, starts: Uint32Array): void {
  const own = distinct.starts.values;
  for (let value = 1; value <= distinct.count; value++) starts[value] = starts[0]! + own[value]!;
}

/** Credits each record with the words of its values, and flags it if one of them is mistyped. */
function tallyRecords(column: CollectedColumn, tokens: Uint32Array, words: Uint32Array, flags: Uint32Array): void {
  const values = column.values.toArray();
  const records = column.records.values;
  const mistyped = new Uint8Array(column.distinct.count);
  for (const value of column.mistyped.toArray()) mistyped[value] = 1;
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    words[records[i]!]! += tokens[value + 1]! - tokens[value]! - 1;
    if (mistyped[value]) flags[records[i]!]! |= FAULTY;
  }
}

export function encodeSegment(collector: Collector): { meta: SegmentMeta; arrays: Record<string, NumberArray> } {
  const { size, columns: collected } = collector;
  const { columns, total } = layOut(collected);
  const { signposts, ...words } = collector.reader.words.finish(
    collected.map(({ tokens }) => tokens.toArray()),
    total.values,
  );
  const mostValues = columns.reduce((most, { valueCount }) => Math.max(most, valueCount), 0);
  const mostOwners = collected.reduce((most, { owners }) => Math.max(most, owners.values[owners.length - 1] ?? 0), 0);
  const made = {
    occurrenceRecord: narrowArray(total.occurrences, size),
    occurrenceValue: narrowArray(total.occurrences, mostValues),
    postings: narrowArray(total.occurrences, size),
    postingStart: new Uint32Array(total.values + 1),
    valueStart: new Uint32Array(total.values + 1),
    owners: narrowArray(total.owners, mostOwners + 1),
    intervals: new Float64Array(total.intervals),
  };
  const recordWords = new Uint32Array(size);
  for (const [index, column] of collected.entries()) {
    const { firstValue, firstOccurrence, firstOwner, firstInterval } = columns[index]!;
    made.occurrenceRecord.set(column.records.toArray(), firstOccurrence);
    made.occurrenceValue.set(column.values.toArray(), firstOccurrence);
    made.owners.set(column.owners.toArray(), firstOwner);
    made.intervals.set(column.intervals, firstInterval);
    made.intervals.set(column.further, firstInterval + column.intervals.length);
    placePostings(column, made.postingStart.subarray(firstValue), made.postings);
    placeTexts(column, made.valueStart.subarray(firstValue));
    tallyRecords(column, words.valueToken.subarray(firstValue), recordWords, collector.flags.values);
  }
  const { dense, denseBits } = denseSets(size, { ...made, ...words });
  const arrays = {
    recordStart: narrowed(collector.starts.toArray()),
    recordLength: narrowed(collector.lengths.toArray()),
    recordNumber: narrowed(collector.numbers.toArray()),
    recordFlags: narrowed(collector.flags.toArray()),
    recordWords: narrowed(recordWords),
    valueText: joinBytes(collected.map(({ distinct }) => distinct.text.subarray(0, distinct.bytes))),
    ...made,
    ...words,
    denseBits,
  };
  return { meta: { size, columns, dense, signposts }, arrays };
}
