import { NumberList } from '../../base/number-list.js';
import type { Segment } from '../segment.js';
import { narrowed } from './narrow.js';

/** What a published segment has besides, so that a word costs a few small fetches however large the relation is. */
export function directWords(segment: Segment) {
  const { dictionary } = segment;
  const starts = new Uint32Array(dictionary.count + 1);
  const list = new NumberList();
  for (let word = 0; word < dictionary.count; word++) {
    for (const value of dictionary.valuesOf([word, word + 1])) list.append(segment.recordsOf(value));
    starts[word + 1] = list.length;
  }
  const records = Uint32Array.from(list.toArray());
  // In order, they differ by little, and so pack well.
  for (let word = 0; word < dictionary.count; word++) records.subarray(starts[word], starts[word + 1]).sort();
  const lengths = segment.perRecord('Words').load();
  let total = 0;
  for (const length of lengths) total += length;
  const directLengths = narrowed(records.map((record) => lengths[record]!));
  return { meta: { directWords: total }, arrays: { directStart: starts, directRecords: records, directLengths } };
}
