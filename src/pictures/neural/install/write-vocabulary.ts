import { joinBytes, utf8Bytes } from '../../../base/bytes.js';
import { encodeTableFile } from '../../../reading/table-file.js';
import {
  bucketOf,
  type TokenEntry,
  type TokenizerJson,
  VOCABULARY_VERSION,
  type VocabularyMeta,
} from '../vocabulary.js';
import { roundRows } from './byte-layers.js';

const TOKENS_A_BUCKET = 4;
const ROWS_AT_ONCE = 4096;
const LARGEST_LEVEL = 127;
/** A tokenizer uses these without their being in the text: for a character that it lacks. */
const ALWAYS_NEEDED = /^<(0x[\dA-F]{2}|unk)>$/;

/** The parts of the file that `Vocabulary` reads. `embeddings` gives some rows of the model's table of tokens. */
export function encodeVocabulary(
  whole: TokenizerJson,
  width: number,
  embeddings: (firstId: number, endId: number) => Float32Array,
): Uint8Array[] {
  const entries = new Map<string, TokenEntry>();
  for (const [token, id] of Object.entries(whole.model.vocab)) entries.set(token, [token, id, []]);
  for (const [rank, [left, right]] of whole.model.merges.entries()) {
    entries.get(left + right)![2].push([left.length, rank]);
  }
  const vocab = Object.fromEntries([...entries.values()].filter(([token]) => ALWAYS_NEEDED.test(token)));
  const meta: VocabularyMeta = {
    tokenizer: { ...whole, model: { ...whole.model, vocab, merges: [] } },
    longestToken: [...entries.keys()].reduce((longest, { length }) => Math.max(longest, length), 0),
  };

  const levels = new Uint8Array(entries.size * width);
  const scales = new Float32Array(entries.size);
  for (let id = 0; id < entries.size; id += ROWS_AT_ONCE) {
    const rounded = roundRows(embeddings(id, Math.min(id + ROWS_AT_ONCE, entries.size)), width, LARGEST_LEVEL);
    levels.set(rounded.levels, id * width);
    scales.set(rounded.scales, id);
  }
  return encodeTableFile(VOCABULARY_VERSION, meta, { ...inBuckets([...entries.values()]), levels, scales });
}

function inBuckets(entries: readonly TokenEntry[]): { starts: Uint32Array; buckets: Uint8Array } {
  const lists = Array.from({ length: Math.ceil(entries.length / TOKENS_A_BUCKET) }, (): TokenEntry[] => []);
  for (const entry of entries) lists[bucketOf(entry[0], lists.length)]!.push(entry);
  const texts = lists.map((list) => utf8Bytes(JSON.stringify(list)));
  const starts = new Uint32Array(texts.length + 1);
  for (const [at, text] of texts.entries()) starts[at + 1] = starts[at]! + text.length;
  return { starts, buckets: joinBytes(texts) };
}
