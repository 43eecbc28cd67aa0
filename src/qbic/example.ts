import { existsSync, readFileSync } from 'node:fs';
import { QdbError } from '../base/errors.js';
import { looksLikePicker, meansPicker } from '../pictures/features/query-vectors/picker.js';
import { decodeFile } from '../records/encoding.js';
import type { Relation } from '../relation/relation.js';
import type { CatalogQuery } from './catalog-query.js';
import { classOf } from './classes.js';
import type { SearchPaths } from './environment.js';
import { lookUpAll, valuesOf } from './keys.js';
import { likeTerms, type Pass, pickerTerms, pictureWeights, type WeightedTerm } from './passes.js';

/** What a query compares with. */
export interface Example {
  termsOf(pass: Pass): WeightedTerm[];
  /** The files that the terms name. */
  readonly pictures: Record<string, Uint8Array>;
  readonly keywords: string;
}

/** `source` is where a key is looked up: the catalog, or a sampler. */
export async function exampleOf(query: CatalogQuery, source: Relation): Promise<Example> {
  const { key, picker, mask, sampler } = query;
  const refuse = (message: string) => new QdbError('usage', message);
  if ([key, query.picture, picker].filter((given) => given !== undefined).length > 1) {
    throw refuse('A query has one example. Give a key, a picture or a picker string, not several.');
  }
  if (sampler !== undefined && key === undefined) throw refuse('Give the key of an example in the sampler.');
  const [entry] = key === undefined ? [] : await lookUpAll(source, [key]);
  if (entry?.part && (mask || sampler !== undefined)) {
    throw refuse('A sub-part cannot be masked again, or come from a sampler. Take its whole picture.');
  }
  const keywords = query.keywords ?? (entry ? valuesOf(entry.record, 'Keywords').join('\n') : '');
  let { picture } = query;
  if (entry && sampler !== undefined) {
    const [path] = source.picturePaths(entry.record);
    if (!path) throw new QdbError('not-found', `The file of ${key} is missing. Mend its Image in ${source.folder}.`);
    picture = readFileSync(path);
  }
  if (picture || entry) {
    const value = picture ? 'example' : `#${entry!.record.id}${entry!.part ? `/${entry!.part}` : ''}`;
    return {
      keywords,
      pictures: { ...(picture && { example: picture }), ...(mask && { mask }) },
      termsOf: (pass) => likeTerms(pass, mask ? [{ value }, { name: 'mask', value: 'mask' }] : [{ value }]),
    };
  }
  if (mask) throw refuse('A mask needs a picture to lie on. Give a key or a picture.');
  const termsOf = (pass: Pass) => {
    if (picker !== undefined) return pickerTerms(pass, picker);
    const [feature] = pictureWeights(pass)[0] ?? [];
    if (feature === undefined && query.keywords !== undefined) return [];
    throw refuse(`${feature ? classOf(feature) : 'A query'} needs an example: a key, a picture or a picker string.`);
  };
  return { keywords, pictures: {}, termsOf };
}

export function isPicker(text: string): boolean {
  return meansPicker(text) && !existsSync(text);
}

/** What `QbQBE -I` names: a picture with its keywords, or a picker string, directly or in a file. */
export function exampleIn(name: string, paths: SearchPaths): CatalogQuery {
  if (isPicker(name)) return { picker: name };
  const path = paths.image(name);
  const picture = readFileSync(path);
  if (looksLikePicker(decodeFile(picture.subarray(0, 200)))) return { picker: decodeFile(picture).trim() };
  return { picture, keywords: paths.keywords(name, path) };
}
