import { slotsFor } from '../layout.js';
import { type Kernel, KernelList } from './kernel/kernel.js';

/** A value or a word is dense when it occurs more often than once in this many records. */
const DENSITY = 16;
/** In a smaller segment any list of records is short. */
const SMALLEST_SEGMENT = 64;

type Lists = Record<'postingStart' | 'postings' | 'useStart' | 'useValue', KernelList>;

/** Ready-made record sets for the commonest values and words, so that a query never walks their long lists. */
export function denseSets(kernel: Kernel, size: number, { postingStart, postings, useStart, useValue }: Lists) {
  if (size < SMALLEST_SEGMENT) return { values: [], words: [], denseBits: new Int32Array() };
  const least = Math.ceil(size / DENSITY);
  const listed = (address: number) => [...new KernelList(kernel, address).view()];
  const values = listed(kernel.call('findDenseValues', postingStart, least));
  const words = listed(kernel.call('findDenseWords', postingStart, useStart, useValue, least));
  const width = slotsFor(size) / 32;
  const bits = kernel.newList((values.length + words.length) * width);
  for (const [at, value] of values.entries()) kernel.call('markValue', bits, at * width, value, postingStart, postings);
  for (const [at, word] of words.entries()) {
    kernel.call('markWord', bits, (values.length + at) * width, word, useStart, useValue, postingStart, postings);
  }
  return { values, words, denseBits: new Int32Array(bits.view()) };
}
