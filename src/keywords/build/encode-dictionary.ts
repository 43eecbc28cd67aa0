import { latin1Text } from '../../base/bytes.js';
import { type ColumnPlace, SIGNPOST_BYTES, SIGNPOST_WORDS } from '../layout.js';
import type { Collector } from './collector.js';
import { KernelList } from './kernel/kernel.js';
import { narrowed } from './narrow.js';

/** The sorted words and their uses. `lists` are those of the arrays that stay in the kernel, for the steps after this. */
export function encodeDictionary(
  { kernel, columns, reader }: Collector,
  places: readonly ColumnPlace[],
  valueCount: number,
) {
  const { distinct } = reader.words;
  const tokenCount = columns.reduce((sum, { tokens }) => sum + tokens.length, 0);
  const textBytes = distinct.bytes;
  const order = new KernelList(kernel, kernel.call('sortWords', distinct));
  const next = kernel.newList(distinct.count);
  for (const column of columns) kernel.call('countUses', column, next);
  const [wordStart, useStart] = [kernel.newList(distinct.count + 1), kernel.newList(distinct.count + 1)];
  const text = kernel.newList(Math.ceil(textBytes / 4));
  kernel.call('placeWords', order, next, wordStart, text, useStart);
  const wordText = kernel.bytes(text.view().byteOffset, textBytes).slice();
  for (const list of [order, text]) list.free();

  const useCount = useStart.view().at(-1)!;
  const [useToken, useValue] = [kernel.newList(useCount), kernel.newList(useCount)];
  const valueToken = kernel.newList(valueCount + 1);
  for (const [index, column] of columns.entries()) {
    kernel.call('placeUses', column, places[index]!.firstValue, next, useToken, useValue, valueToken);
  }
  const arrays = {
    wordText,
    wordStart: wordStart.view().slice(),
    useStart: useStart.view().slice(),
    useToken: narrowed(useToken.view(), tokenCount),
    useValue: narrowed(useValue.view(), valueCount),
    valueToken: valueToken.view().slice(),
  };
  for (const list of [next, wordStart, useToken]) list.free();
  const signposts = Array.from({ length: Math.ceil(distinct.count / SIGNPOST_WORDS) }, (_, at) => {
    const [start, end] = arrays.wordStart.subarray(at * SIGNPOST_WORDS);
    return latin1Text(wordText, start, Math.min(start! + SIGNPOST_BYTES, end!));
  });
  return { arrays, signposts, lists: { useStart, useValue, valueToken } };
}
