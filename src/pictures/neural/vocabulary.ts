/*
 * The tokens of a text model, with their embeddings. Loading all 256,000 would take seconds and a gigabyte, so they are
 * kept in a table file, from which a sentence reads only those that occur in it.
 */
import { Tokenizer } from '@huggingface/tokenizers';
import { utf8Bytes, utf8Text } from '../../base/bytes.js';
import { checksum } from '../../base/hashing.js';
import { DamagedFile, TableFile } from '../../reading/table-file.js';
import { disk } from '../../store/disk.js';

export const VOCABULARY_VERSION = 'vocabulary 1';

/** What is used of a tokenizer.json of byte-pair encoding. */
export interface TokenizerJson {
  readonly padding: { readonly pad_id: number };
  readonly model: { readonly vocab: Record<string, number>; readonly merges: [string, string][] };
}

export interface VocabularyMeta {
  /** With no merges, and only the tokens that stand for single bytes or for nothing. */
  readonly tokenizer: TokenizerJson;
  /** In UTF-16 units. */
  readonly longestToken: number;
}

/** A token, its id, and each merge that makes it: where its halves meet, and the merge's rank. */
export type TokenEntry = [token: string, id: number, merges: [split: number, rank: number][]];

/** The array `buckets` has a JSON list of entries for each bucket, from the place that `starts` gives. */
export function bucketOf(token: string, buckets: number): number {
  return checksum(utf8Bytes(token)) % buckets;
}

/** A sentence as a model takes it. */
export interface Tokens {
  readonly ids: number[];
  /** Whether its end was left out. */
  readonly isCut: boolean;
}

/** Whatever reads it throws `DamagedFile` if the file is not as it was written. */
export class Vocabulary {
  readonly file: TableFile<VocabularyMeta>;

  constructor(path: string) {
    const handle = disk.open(path);
    if (!handle) throw new DamagedFile(path);
    this.file = new TableFile(path, handle, VOCABULARY_VERSION);
  }

  /** Exactly `count` ids: those of the sentence, the token that ends it, and padding. */
  tokenize(sentence: string, count: number): Tokens {
    const { tokenizer, longestToken } = this.file.meta;
    // No more than this can fit.
    const text = sentence.slice(0, count * longestToken);
    const { ids } = this.#tokenizerFor(text).encode(text);
    const isCut = ids.length > count;
    const kept = isCut ? [...ids.slice(0, count - 1), ids.at(-1)!] : ids;
    return { ids: Array.from({ length: count }, (_, at) => kept[at] ?? tokenizer.padding.pad_id), isCut };
  }

  /** One row after another. */
  embeddings(ids: readonly number[]): Float32Array {
    const [levels, scales] = [this.file.array('levels'), this.file.array('scales')];
    const width = levels.length / scales.length;
    const rows = new Float32Array(ids.length * width);
    for (const [at, id] of ids.entries()) {
      const scale = scales.at(id);
      const signed = Int8Array.from(levels.slice(id * width, (id + 1) * width));
      rows.set(
        Float32Array.from(signed, (level) => level * scale),
        at * width,
      );
    }
    return rows;
  }

  /** Merging only ever makes pieces of the text, so a tokenizer that knows those splits it as the whole one would. */
  #tokenizerFor(text: string): Tokenizer {
    const { tokenizer, longestToken } = this.file.meta;
    const normalised = new Tokenizer(tokenizer, {}).normalizer?.(text) ?? text;
    const pieces = new Set<string>();
    for (let start = 0; start < normalised.length; start++) {
      for (let length = 1; length <= longestToken; length++) pieces.add(normalised.slice(start, start + length));
    }
    const entries = [...pieces].flatMap((piece) => this.#bucket(piece).filter(([token]) => token === piece));
    const vocab = { ...tokenizer.model.vocab, ...Object.fromEntries(entries) };
    const merges = entries
      .flatMap(([token, , ways]) => ways.map(([split, rank]) => ({ token, split, rank })))
      .sort((one, other) => one.rank - other.rank)
      .map(({ token, split }) => [token.slice(0, split), token.slice(split)]);
    return new Tokenizer({ ...tokenizer, model: { ...tokenizer.model, vocab, merges } }, {});
  }

  #bucket(token: string): TokenEntry[] {
    const starts = this.file.array('starts');
    const bucket = bucketOf(token, starts.length - 1);
    return JSON.parse(utf8Text(this.file.array<Uint8Array>('buckets').slice(starts.at(bucket), starts.at(bucket + 1))));
  }
}
