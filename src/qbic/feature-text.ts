import { QdbError } from '../base/errors.js';
import type { Relation } from '../relation/relation.js';
import { splitWords } from '../schema/words.js';
import { regionText } from './catalog-entry.js';
import { classOf, TEXT_CLASS } from './classes.js';
import { keyOf, type PictureOrPart, valuesOf } from './keys.js';
import { lacksFeature } from './lacking-features.js';

/** Keywords as they are compared. */
export function wordsIn(keywords: string): string {
  return [...new Set(splitWords(keywords))].join(' ');
}

/** One feature of a picture or sub-part, on a line. */
export async function featureText(relation: Relation, entry: PictureOrPart, feature: string): Promise<string> {
  if (lacksFeature(entry.record, feature)) {
    const wayOut = '"QbMkDbs --increment" brings it back.';
    throw new QdbError('not-found', `${classOf(feature)} was removed from ${keyOf(entry.record)}. ${wayOut}`);
  }
  if (feature === TEXT_CLASS) return wordsIn(valuesOf(entry.record, 'Keywords').join('\n'));
  const region = regionText(entry);
  const data = (await relation.featureData(entry.record.id, [feature])).find(({ attribute, value }) =>
    region === undefined ? attribute === 'Image' : attribute === 'Part' && value === region,
  );
  if (data) return data.vectors[feature]!.join(' ');
  throw new QdbError('data', `${keyOf(entry.record)} has no picture. Give record ${entry.record.id} an Image.`);
}
