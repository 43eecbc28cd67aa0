import { joinBytes, utf8Text } from '../../base/bytes.js';
import type { NumberArray } from '../../reading/table-file.js';
import { type ColumnPlace, FAULTY, type SegmentMeta } from '../layout.js';
import type { CollectedColumn } from './collected-column.js';
import type { Collector } from './collector.js';
import { denseSets } from './dense-sets.js';
import { encodeDictionary } from './encode-dictionary.js';
import type { KernelList } from './kernel/kernel.js';
import { narrowArray, narrowed } from './narrow.js';

type Total = Record<'values' | 'occurrences' | 'intervals' | 'owners', number>;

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

/** The records of each distinct value, where its text lies, and each record's length in words. */
function invertValues(
  { kernel, columns, size }: Collector,
  places: readonly ColumnPlace[],
  total: Total,
  valueToken: KernelList,
) {
  const [postingStart, valueStart] = [kernel.newList(total.values + 1), kernel.newList(total.values + 1)];
  const [postings, recordWords] = [kernel.newList(total.occurrences), kernel.newList(size)];
  for (const [index, column] of columns.entries()) {
    const { firstValue } = places[index]!;
    kernel.call('placeValues', column, firstValue, postingStart, postings, valueStart);
    kernel.call('countWords', column, firstValue, valueToken, recordWords);
  }
  return { postingStart, valueStart, postings, recordWords };
}

/** The columns' own lists, end to end. */
function joinColumns({ columns, size }: Collector, places: readonly ColumnPlace[], total: Total) {
  const mostValues = places.reduce((most, { valueCount }) => Math.max(most, valueCount), 0);
  const mostOwners = columns.reduce((most, { owners }) => Math.max(most, owners.view().at(-1) ?? 0), 0);
  const joined = {
    valueText: joinBytes(columns.map(({ distinct }) => distinct.text())),
    occurrenceRecord: narrowArray(total.occurrences, size),
    occurrenceValue: narrowArray(total.occurrences, mostValues),
    owners: narrowArray(total.owners, mostOwners + 1),
    intervals: new Float64Array(total.intervals),
  };
  for (const [index, column] of columns.entries()) {
    const { firstOccurrence, firstOwner, firstInterval } = places[index]!;
    joined.occurrenceRecord.set(column.records.view(), firstOccurrence);
    joined.occurrenceValue.set(column.values.view(), firstOccurrence);
    joined.owners.set(column.owners.view(), firstOwner);
    joined.intervals.set(column.intervals, firstInterval);
    joined.intervals.set(column.further, firstInterval + column.intervals.length);
  }
  return joined;
}

/** It uses up the collector's values and words. Its entries can still be read, and have learnt of mistyped values. */
export function encodeSegment(collector: Collector): { meta: SegmentMeta; arrays: Record<string, NumberArray> } {
  const { kernel, size } = collector;
  const { columns, total } = layOut(collector.columns);
  for (const { distinct } of [...collector.columns, collector.reader.words]) kernel.call('closeTable', distinct);
  const dictionary = encodeDictionary(collector, columns, total.values);
  const inverted = invertValues(collector, columns, total, dictionary.lists.valueToken);
  const { denseBits, values, words } = denseSets(kernel, size, { ...dictionary.lists, ...inverted });

  const [flags, postingStart, postings] = [
    collector.flags.view(),
    inverted.postingStart.view(),
    inverted.postings.view(),
  ];
  for (const [index, { mistyped }] of collector.columns.entries()) {
    const starts = postingStart.subarray(columns[index]!.firstValue);
    for (const value of mistyped.toArray()) {
      for (let at = starts[value]!; at < starts[value + 1]!; at++) flags[postings[at]!]! |= FAULTY;
    }
  }
  const { wordText, wordStart } = dictionary.arrays;
  const spellings = words.map((word) => utf8Text(wordText, wordStart[word], wordStart[word + 1]));
  const arrays = {
    recordStart: narrowed(collector.starts.view()),
    recordLength: narrowed(collector.lengths.view()),
    recordNumber: narrowed(collector.numbers.view()),
    recordFlags: narrowed(flags, FAULTY * 2),
    recordWords: narrowed(inverted.recordWords.view()),
    ...joinColumns(collector, columns, total),
    postings: narrowed(postings, size),
    postingStart: postingStart.slice(),
    valueStart: inverted.valueStart.view().slice(),
    ...dictionary.arrays,
    denseBits,
  };
  return { meta: { size, columns, dense: { values, words, spellings }, signposts: dictionary.signposts }, arrays };
}
