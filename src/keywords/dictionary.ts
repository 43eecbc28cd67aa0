import { joinBytes, latin1Text, utf8Bytes, utf8Text } from '../base/bytes.js';
import { firstWhere, NumberList } from '../base/number-list.js';
import type { NumberArray, PagedArray, TableFile } from '../reading/table-file.js';
import { readBytes } from './column.js';
import { type SegmentMeta, SIGNPOST_BYTES, SIGNPOST_WORDS } from './layout.js';

/** Which words a query's word stands for. */
export interface WordPattern {
  /** Bounds in UTF-8: `from` is included, `before` is not. */
  readonly from?: Uint8Array;
  readonly before?: Uint8Array;
  /** A further test of each word between them. */
  readonly test?: (word: string) => boolean;
  /** The one word that the bounds leave room for. */
  readonly word?: string;
  /** In place of all that: some exact words, of which the first is the one that was typed. */
  readonly anyOf?: readonly WordPattern[];
}

export function exactWord(word: string): WordPattern {
  return { from: utf8Bytes(word), before: utf8Bytes(`${word}\0`), word };
}

export function anyWordOf(words: readonly string[]): WordPattern {
  return { anyOf: words.map(exactWord) };
}

export function wordsStartingWith(prefix: string): WordPattern {
  const from = utf8Bytes(prefix);
  // No byte of UTF-8 is 0xff.
  return { from, before: joinBytes([from, Uint8Array.of(0xff)]) };
}

/** A stretch of the dictionary's words. */
export type WordRun = readonly [from: number, to: number];

/** A segment's sorted words, and for each the values and places where it is used. */
export class Dictionary {
  readonly count: number;
  readonly #starts: PagedArray;
  readonly #text: PagedArray<Uint8Array>;
  readonly #found = new WeakMap<WordPattern, WordRun[]>();

  constructor(private readonly file: TableFile<SegmentMeta>) {
    this.#starts = file.array('wordStart');
    this.#text = file.array('wordText');
    this.count = this.#starts.length - 1;
  }

  word(index: number): string {
    return utf8Text(readBytes(this.#starts, this.#text, index));
  }

  wordsOf(pattern: WordPattern): string[] {
    return this.find(pattern).flatMap(([from, to]) =>
      Array.from({ length: to - from }, (_, at) => this.word(from + at)),
    );
  }

  /** All but the numbers and codes, which are most of a catalog's words and are passed over without being decoded. */
  wordsWithoutDigits(): string[] {
    const [starts, text] = [this.#starts.load(), this.#text.load()];
    const words: string[] = [];
    for (let word = 0; word < this.count; word++) {
      const end = starts[word + 1]!;
      let at = starts[word]!;
      while (at < end && (text[at]! < 0x30 || text[at]! > 0x39)) at++;
      if (at === end) words.push(utf8Text(text, starts[word]!, end));
    }
    return words;
  }

  /** The values that hold the words of a run, once for each use. */
  valuesOf(run: WordRun): NumberArray {
    return this.#gather('useValue', [run]);
  }

  /** The values in which words of these patterns stand in a row: once for each place, in no fixed order. */
  valuesWith(phrase: readonly WordPattern[]): ArrayLike<number> {
    if (phrase.length === 1) return this.#gather('useValue', this.find(phrase[0]!));
    const rarestFirst = phrase
      .map((pattern, offset) => ({ pattern, offset, count: this.useCount(pattern) }))
      .sort((a, b) => a.count - b.count);
    let places: Uint32Array | undefined;
    for (const { pattern, offset } of rarestFirst) {
      const tokens = this.#tokensOf(pattern);
      places = places ? keepFollowedBy(places, offset - rarestFirst[0]!.offset, tokens) : new Uint32Array(tokens);
      if (places.length === 0) return places;
    }
    return valuesOfTokens(places!, this.file.array('valueToken'));
  }

  /** How often the pattern's words occur in distinct values. */
  useCount(pattern: WordPattern): number {
    const starts = this.file.array('useStart');
    return this.find(pattern).reduce((sum, [from, to]) => sum + starts.at(to) - starts.at(from), 0);
  }

  #tokensOf(pattern: WordPattern): NumberArray {
    const tokens = this.#gather('useToken', this.find(pattern));
    // Only one word's uses are in order as they are stored.
    return pattern.word !== undefined ? tokens : new Uint32Array(tokens).sort();
  }

  #gather(name: string, runs: readonly WordRun[]): NumberArray {
    const starts = this.file.array('useStart');
    const parts = runs.map(([from, to]) => this.file.array(name).slice(starts.at(from), starts.at(to)));
    if (parts.length === 1) return parts[0]!;
    const gathered = new NumberList();
    for (const part of parts) gathered.append(part);
    return gathered.toArray();
  }

  /** The words that a pattern stands for. */
  find(pattern: WordPattern): WordRun[] {
    let runs = this.#found.get(pattern);
    if (runs) return runs;
    runs = pattern.anyOf ? pattern.anyOf.flatMap((word) => this.find(word)) : this.#search(pattern);
    this.#found.set(pattern, runs);
    return runs;
  }

  #search({ from, before, test }: WordPattern): WordRun[] {
    const first = from ? this.#firstFrom(from) : 0;
    const last = before ? gallop(first, this.count, (word) => !this.#isBefore(word, before)) : this.count;
    const runs: WordRun[] = test || first === last ? [] : [[first, last]];
    for (let word = first; test && word < last; word++) if (test(this.word(word))) runs.push([word, word + 1]);
    return runs;
  }

  /** The first word that is not before these bytes. The signposts say which few pages to look in. */
  #firstFrom(bound: Uint8Array): number {
    const { signposts } = this.file.meta;
    const head = latin1Text(bound, 0, SIGNPOST_BYTES);
    const low = Math.max(0, firstWhere(0, signposts.length, (at) => signposts[at]! >= head) - 1);
    const high = gallop(low, signposts.length, (at) => signposts[at]! > head);
    const end = Math.min(this.count, high * SIGNPOST_WORDS);
    return firstWhere(low * SIGNPOST_WORDS, end, (word) => !this.#isBefore(word, bound));
  }

  #isBefore(word: number, bound: Uint8Array): boolean {
    const start = this.#starts.at(word);
    const length = this.#starts.at(word + 1) - start;
    const shared = Math.min(length, bound.length);
    for (let i = 0; i < shared; i++) {
      const byte = this.#text.at(start + i);
      if (byte !== bound[i]) return byte < bound[i]!;
    }
    return length < bound.length;
  }
}

/** As `firstWhere`, but quicker when the answer is near `low`. */
function gallop(low: number, high: number, isPast: (index: number) => boolean): number {
  let step = 1;
  while (low + step <= high && !isPast(low + step - 1)) {
    low += step;
    step *= 2;
  }
  return firstWhere(low, Math.min(high, low + step - 1), isPast);
}

/** The first place from `low` on where an ascending list has at least `wanted`. */
function seek(list: NumberArray, low: number, wanted: number): number {
  let step = 1;
  for (; low + step <= list.length && list[low + step - 1]! < wanted; step *= 2) low += step;
  for (let high = Math.min(list.length, low + step - 1); low < high; ) {
    const middle = (low + high) >>> 1;
    if (list[middle]! < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Keeps, in place, those of the ascending `places` that have one of the ascending `tokens` at `offset` from them. */
function keepFollowedBy(places: Uint32Array, offset: number, tokens: NumberArray): Uint32Array {
  let kept = 0;
  for (let index = 0, at = 0; index < places.length; index++) {
    at = seek(tokens, at, places[index]! + offset);
    if (at < tokens.length && tokens[at] === places[index]! + offset) places[kept++] = places[index]!;
  }
  return places.subarray(0, kept);
}

/** Turns ascending tokens, in place, into the values that they lie in. */
function valuesOfTokens(tokens: Uint32Array, firstTokens: PagedArray): Uint32Array {
  const { whole } = firstTokens;
  for (let at = 0, value = 0; at < tokens.length; at++) {
    const token = tokens[at]!;
    value = whole
      ? seek(whole, value, token + 1) - 1
      : gallop(value, firstTokens.length - 1, (one) => firstTokens.at(one + 1) > token);
    tokens[at] = value;
  }
  return tokens;
}
