import { fold } from '../schema/words.js';

/** The collation of a link and of its key, under which texts are equal if a link takes them for the same. */
export const KEY_COLLATION = 'link_key';

const isPlain = (byte: number) => byte > 0x20 && byte < 0x7f;
const lowerCase = (byte: number) => (byte >= 0x41 && byte <= 0x5a ? byte + 0x20 : byte);

/** Orders two texts in SQLite's memory as their folded forms. Most keys are plain ASCII, and need no decoding. */
export function compareAsKeys(heap: Buffer, a: number, aLength: number, b: number, bLength: number): number {
  for (let at = 0; ; at++) {
    const [x, y] = [at < aLength ? heap[a + at]! : -1, at < bLength ? heap[b + at]! : -1];
    if ((x >= 0 && !isPlain(x)) || (y >= 0 && !isPlain(y))) break;
    if (lowerCase(x) !== lowerCase(y) || x < 0) return lowerCase(x) - lowerCase(y);
  }
  const [first, second] = [fold(heap.toString('utf8', a, a + aLength)), fold(heap.toString('utf8', b, b + bLength))];
  return first < second ? -1 : Number(first > second);
}
