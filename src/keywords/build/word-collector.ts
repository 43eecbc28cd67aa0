import { utf8Bytes } from '../../base/bytes.js';
import { decodeText } from '../../records/encoding.js';
import { fold, foldWord, splitWords, withWordsJoined } from '../../schema/words.js';
import type { CollectedColumn } from './collected-column.js';
import { CHARACTERS, type Kernel, KernelTable } from './kernel/kernel.js';

/** A character's meaning is up to three bytes that it folds to, and their count. This one ends a word. */
const SPLITS = 1 << 24;
/** A value with such a character needs the full rules of `splitWords`. */
const HARD = 0;

function foldsTo(folded: string): number {
  const bytes = utf8Bytes(folded);
  return bytes.length > 3
    ? HARD
    : bytes.reduce((meaning, byte, at) => meaning | (byte << (8 * at)), bytes.length << 24);
}

function asciiMeaning(code: number, separators: string | undefined): number {
  const character = String.fromCharCode(code);
  if (splitWords(`a${character}a`, separators).length > 1) return SPLITS;
  return code === 0 ? HARD : foldsTo(fold(character));
}

/** Under the default separators. Other characters, such as accents and Chinese, go by their neighbours. */
function widerMeaning(character: string): number {
  if (/[\p{P}\p{S}\p{Z}]/u.test(character)) return SPLITS;
  const folded = foldWord(character);
  return /[\p{Ll}\p{Lu}]/u.test(character) && /^[\p{Ll}]+$/u.test(folded) ? foldsTo(folded) : HARD;
}

/** Splits a segment's distinct values into words. The kernel does that alone where it knows what each character means. */
export class WordCollector {
  readonly distinct: KernelTable;
  /** The address of the meanings under each choice of separators. */
  readonly #meanings = new Map<string | undefined, number>();
  readonly #learnt = new Uint8Array(CHARACTERS);

  constructor(private readonly kernel: Kernel) {
    this.distinct = new KernelTable(kernel, kernel.run.wordTable());
  }

  /** Appends the words of the column's next values, up to `until`, to its tokens. */
  split(column: CollectedColumn, until: number, separators: string | undefined): void {
    const { run } = this.kernel;
    const meanings = this.#meaningsOf(separators);
    for (;;) {
      const hard = run.splitPlainValues(column.address, meanings, until);
      if (hard === until) return;
      const text = decodeText(column.distinct.entry(hard));
      if (separators === undefined) this.#learn(text, meanings);
      this.#addWords(column, text, separators);
      const joined = withWordsJoined(text);
      if (joined !== undefined) {
        run.addBreak(column.address);
        this.#addWords(column, joined, separators);
      }
      run.endValue(column.address);
    }
  }

  /** As `split`, for values that are not searched. */
  skip(column: CollectedColumn, until: number): void {
    for (let value = column.read; value < until; value++) this.kernel.run.endValue(column.address);
  }

  #addWords({ address }: CollectedColumn, text: string, separators: string | undefined): void {
    for (const word of splitWords(text, separators)) {
      const bytes = utf8Bytes(word);
      this.kernel.run.addWord(address, this.kernel.stage(bytes), bytes.length);
    }
  }

  #learn(text: string, meanings: number): void {
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < 0x80 || code >= CHARACTERS || this.#learnt[code]) continue;
      this.#learnt[code] = 1;
      this.kernel.numbers(meanings, CHARACTERS)[code] = widerMeaning(text[at]!);
    }
  }

  #meaningsOf(separators: string | undefined): number {
    let address = this.#meanings.get(separators);
    if (address === undefined) {
      address = this.kernel.run.newMeanings();
      const meanings = this.kernel.numbers(address, 0x80);
      for (let code = 0; code < 0x80; code++) meanings[code] = asciiMeaning(code, separators);
      this.#meanings.set(separators, address);
    }
    return address;
  }
}
