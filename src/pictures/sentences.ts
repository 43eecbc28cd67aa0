/*
 * The vectors of the sentences last asked for, so that asking again loads no model. The file is outside `pictures/`,
 * which all views share: a quick answer would tell a visitor what the owner has searched for.
 */
import { joinBytes } from '../base/bytes.js';
import { hexFingerprint } from '../base/hashing.js';
import type { Cache } from '../reading/cache.js';
import { FileReplaced } from '../reading/storage.js';
import { DamagedFile, encodeTableFile } from '../reading/table-file.js';
import type { HostedFeature, SentenceVector } from './features/feature.js';

const FILE = 'Sentences.known';
export const MOST_SENTENCES = 1000;

/** The file's, the newest first. Only a sentence's hash is kept. */
type Meta = [hash: string, isCut: boolean][];

export type SentenceFeature = HostedFeature & Required<Pick<HostedFeature, 'describeSentence'>>;

/** The model knows only lower case. */
export function plainSentence(typed: string): string {
  return typed.normalize('NFC').toLowerCase().replace(/\s+/g, ' ').trim();
}

/** From the cache, or else from the feature's model. */
export async function vectorOfSentence(
  cache: Cache,
  feature: SentenceFeature,
  sentence: string,
): Promise<SentenceVector> {
  const version = `sentences 1 ${feature.version}`;
  const hash = hexFingerprint(sentence);
  const known = readKnown(cache, version).get(hash);
  if (known) return known;
  const described = await feature.describeSentence(sentence);
  // Read again, since other queries may have added theirs meanwhile.
  const kept = [...new Map([[hash, described], ...readKnown(cache, version)])].slice(0, MOST_SENTENCES);
  const meta: Meta = kept.map(([hash, { isCut }]) => [hash, isCut]);
  const vectors = joinBytes(kept.map(([, { vector }]) => vector));
  cache.write(FILE, encodeTableFile(version, meta, { vectors }), { optional: true });
  return described;
}

function readKnown(cache: Cache, version: string): Map<string, SentenceVector> {
  try {
    const file = cache.open<Meta>(FILE, version);
    const vectors = file.array<Uint8Array>('vectors').load();
    const width = vectors.length / file.meta.length;
    return new Map(
      file.meta.map(([hash, isCut], at) => [hash, { vector: vectors.subarray(at * width, (at + 1) * width), isCut }]),
    );
  } catch (error) {
    if (error instanceof DamagedFile || error instanceof FileReplaced) return new Map();
    throw error;
  }
}
