import { ByteTable } from '../../base/byte-table.js';
import { latin1Text, utf8Bytes, viewOf } from '../../base/bytes.js';
import { type NumberList, orderByKey } from '../../base/number-list.js';
import { decodeText } from '../../records/encoding.js';
import { fold, splitWords, withWordsJoined } from '../../schema/words.js';
import { SIGNPOST_BYTES, SIGNPOST_WORDS } from '../layout.js';
import { narrowArray, type WholeArray } from './narrow.js';

/** What stands between two values in the run of tokens, so that no phrase spans them. */
export const GAP = 0xffffffff;

/** What stands between a value's two readings, for the same reason. */
const BREAK = GAP - 1;
const APOSTROPHE = 0x27;

/** In a table of byte meanings: this byte ends a word. */
const SPLITS = 0;
/** This byte needs the full rules of `splitWords`. */
const HARD = 255;

/** What each byte means under these separators: the byte that it folds to, or one of the two above. */
export function byteMeanings(separators: string | undefined): Uint8Array {
  const meanings = new Uint8Array(256).fill(HARD);
  for (let byte = 1; byte < 128; byte++) {
    const character = String.fromCharCode(byte);
    if (splitWords(`a${character}a`, separators).length > 1) meanings[byte] = SPLITS;
    else if (fold(character)) meanings[byte] = fold(character).charCodeAt(0);
  }
  return meanings;
}

/** Splits a segment's distinct values into words, and turns that into a sorted dictionary of their uses. */
export class WordCollector {
  readonly distinct = new ByteTable();
  readonly #folded = new Uint8Array(4096);
  readonly #foldedView = viewOf(this.#folded);

  /** Appends a value's words to `tokens`. Plain ASCII, most of most catalogs, is split without making a string. */
  split(
    bytes: Uint8Array,
    start: number,
    end: number,
    meanings: Uint8Array,
    separators: string | undefined,
    tokens: NumberList,
  ): void {
    const folded = this.#folded;
    const length = end - start;
    let plain = length < folded.length;
    let mayJoin = false;
    for (let i = 0; plain && i < length; i++) {
      const meaning = meanings[bytes[start + i]!]!;
      folded[i] = meaning;
      if (meaning === HARD) plain = false;
      else if (bytes[start + i] === APOSTROPHE) mayJoin = true;
    }
    if (!plain) {
      const text = decodeText(bytes, start, end);
      for (const word of splitWords(text, separators)) tokens.push(this.#intern(word));
      this.#addJoinedReading(text, separators, tokens);
      return;
    }
    folded[length] = SPLITS;
    for (let i = 0, wordStart = 0; i <= length; i++) {
      if (folded[i] !== SPLITS) continue;
      if (i > wordStart) tokens.push(this.distinct.intern(this.#foldedView, wordStart, i));
      wordStart = i + 1;
    }
    if (mayJoin) this.#addJoinedReading(decodeText(bytes, start, end), separators, tokens);
  }

  #addJoinedReading(text: string, separators: string | undefined, tokens: NumberList): void {
    const joined = withWordsJoined(text);
    if (joined === undefined) return;
    tokens.push(BREAK);
    for (const word of splitWords(joined, separators)) tokens.push(this.#intern(word));
  }

  #intern(word: string): number {
    const bytes = utf8Bytes(word);
    return this.distinct.intern(viewOf(bytes), 0, bytes.length);
  }

  /** Takes the tokens of each column, in the order in which the segment numbers their values. */
  finish(columns: readonly Uint32Array[], valueCount: number) {
    const { text, count } = this.distinct;
    const starts = this.distinct.starts.values;
    const order = sortWords(text, starts, count);
    const next = new Uint32Array(count);
    for (const tokens of columns) countUses(tokens, next);

    const wordText = new Uint8Array(starts[count]!);
    const wordStart = new Uint32Array(count + 1);
    const useStart = new Uint32Array(count + 1);
    for (let rank = 0, filled = 0; rank < count; rank++) {
      const word = order[rank]!;
      for (let at = starts[word]!; at < starts[word + 1]!; at++) wordText[filled++] = text[at]!;
      wordStart[rank + 1] = filled;
      useStart[rank + 1] = useStart[rank]! + next[word]!;
      next[word] = useStart[rank]!;
    }
    const signposts = Array.from({ length: Math.ceil(count / SIGNPOST_WORDS) }, (_, at) => {
      const start = wordStart[at * SIGNPOST_WORDS]!;
      return latin1Text(wordText, start, Math.min(start + SIGNPOST_BYTES, wordStart[at * SIGNPOST_WORDS + 1]!));
    });
    const tokenCount = columns.reduce((sum, tokens) => sum + tokens.length, 0);
    const uses = {
      useToken: narrowArray(useStart[count]!, tokenCount),
      useValue: narrowArray(useStart[count]!, valueCount),
      valueToken: new Uint32Array(valueCount + 1),
    };
    let value = 0;
    for (const tokens of columns) value = placeUses(tokens, next, uses, value);
    return { signposts, wordText, wordStart, useStart, ...uses };
  }
}

function countUses(tokens: Uint32Array, counts: Uint32Array): void {
  for (let at = 0; at < tokens.length; at++) if (tokens[at]! < BREAK) counts[tokens[at]!]!++;
}

/** Fills in the uses of one column's tokens, whose first value is `value`. Gives the next column's first value. */
function placeUses(
  tokens: Uint32Array,
  next: Uint32Array,
  { useToken, useValue, valueToken }: Record<'useToken' | 'useValue' | 'valueToken', WholeArray>,
  value: number,
): number {
  const first = valueToken[value]!;
  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at] === GAP) valueToken[++value] = first + at + 1;
    else if (tokens[at] !== BREAK) {
      const use = next[tokens[at]!]!++;
      useToken[use] = first + at;
      useValue[use] = value;
    }
  }
  return value;
}

/** In the order of their bytes: natively by the first four, then each run of equals by the rest. */
function sortWords(text: Uint8Array, starts: Uint32Array, count: number): Uint32Array {
  const heads = new Uint32Array(count);
  for (let word = 0; word < count; word++) {
    let head = 0;
    for (let i = 0, at = starts[word]!; i < 4; i++, at++) head = (head << 8) | (at < starts[word + 1]! ? text[at]! : 0);
    heads[word] = head;
  }
  const compare = (a: number, b: number) => {
    let i = starts[a]!;
    let j = starts[b]!;
    for (; i < starts[a + 1]! && j < starts[b + 1]!; i++, j++) if (text[i] !== text[j]) return text[i]! - text[j]!;
    return starts[a + 1]! - i - (starts[b + 1]! - j);
  };
  const order = orderByKey(count, (word) => heads[word]!);
  for (let from = 0, to = 1; from < count; from = to++) {
    let sorted = true;
    for (; to < count && heads[order[to]!] === heads[order[from]!]; to++) {
      sorted &&= compare(order[to - 1]!, order[to]!) < 0;
    }
    if (!sorted) order.subarray(from, to).sort(compare);
  }
  return order;
}
