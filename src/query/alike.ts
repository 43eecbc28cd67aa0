import { utf8Bytes } from '../base/bytes.js';
import type { Column } from '../keywords/column.js';
import { valueKey } from '../records/rules.js';
import type { Attribute } from '../schema/schema.js';
import { isQuoteOrDashAt } from '../schema/words.js';

/**
 * Blind to case, spacing, quotes and dashes. So text with no other character beyond ASCII has the hash of its key.
 * With `ifPlain`, other text has -1.
 */
function looseHash(bytes: Uint8Array, ifPlain: boolean): number {
  let hash = 0;
  for (let at = 0; at < bytes.length; at++) {
    const byte = bytes[at]!;
    if (isQuoteOrDashAt(bytes, at)) at += 2;
    else if (byte >= 0x80 && ifPlain) return -1;
    else if (byte >= 0x30) hash = Math.imul(hash ^ (byte | 0x20), 0x01000193);
  }
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}

/**
 * Sorts a column's values into sets that `Name="…"` cannot tell apart, each under the first of them that was met. It
 * goes by hashes, since folding every value would be most of a facet.
 */
export class Alike {
  /** By value; -1 until `firstOf` has been asked. */
  readonly firsts: Int32Array;
  /** By value, once `firstOf` has been asked. Equal keys have equal hashes in any column. */
  readonly hashes: Int32Array;
  readonly #keys = new Map<number, string>();
  readonly #firstByHash = new Map<number, number>();
  /** Only for hashes that have been met twice. */
  readonly #firstByKey = new Map<string, number>();

  constructor(
    valueCount: number,
    private readonly comparedAs: Attribute,
  ) {
    this.firsts = new Int32Array(valueCount).fill(-1);
    this.hashes = new Int32Array(valueCount);
  }

  keyOf(column: Column, value: number): string {
    if (!this.#keys.has(value)) this.#keys.set(value, valueKey(this.comparedAs, column.text(value)));
    return this.#keys.get(value)!;
  }

  firstOf(column: Column, value: number): number {
    let hash = this.comparedAs.type === 'string' ? looseHash(column.bytes(value), true) : -1;
    if (hash < 0) hash = looseHash(utf8Bytes(this.keyOf(column, value)), false);
    const earlier = this.#firstByHash.get(hash);
    let first = value;
    if (earlier === undefined) this.#firstByHash.set(hash, value);
    else {
      const key = this.keyOf(column, value);
      first = this.#firstByKey.set(this.keyOf(column, earlier), earlier).get(key) ?? value;
      this.#firstByKey.set(key, first);
    }
    this.hashes[value] = hash;
    this.firsts[value] = first;
    return first;
  }
}
