import { requireWhole } from '../../base/require-whole.js';
import { samplePictures } from '../../pictures/sample.js';
import type { QueryInputs } from '../../query/context.js';
import { KeyList } from '../../query/key-list.js';
import type { Reader } from '../../query/reader.js';
import { requireImages } from './requirements.js';

export interface SampleOptions extends QueryInputs {
  /** How many records; 20 by default. */
  readonly limit?: number | undefined;
  /** A large collection is sampled at random first. The same whole number gives the same sample. */
  readonly seed?: number | undefined;
}

export function sample(
  reader: Reader,
  query: string,
  { limit = 20, seed = 0, ...inputs }: SampleOptions,
): Promise<KeyList> {
  requireWhole('limit', limit);
  requireWhole('seed', seed);
  return reader.ask(query, inputs, async ({ matches, source: { snapshot, pictures } }) => {
    const attributes = requireImages(snapshot.schema, 'A sample');
    const index = await pictures();
    const slots = await samplePictures(index, { snapshot, attributes, records: matches.set }, limit, seed);
    return new KeyList(Uint32Array.from(slots, (slot) => snapshot.idOf(slot)));
  });
}
